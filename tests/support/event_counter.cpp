// A Kokkos tool that prints how many launches, fences and allocations a program asked for.
#include <cstdint>
#include <cstdio>
#include <cstring>

struct SpaceHandle {
  char name[64];
};

namespace {

long launches = 0;
long fences = 0;
long allocations = 0;

}  // namespace

extern "C" {

void kokkosp_begin_parallel_for(const char*, std::uint32_t, std::uint64_t*) { ++launches; }
void kokkosp_begin_parallel_reduce(const char*, std::uint32_t, std::uint64_t*) { ++launches; }
void kokkosp_begin_parallel_scan(const char*, std::uint32_t, std::uint64_t*) { ++launches; }

void kokkosp_begin_fence(const char* label, std::uint32_t, std::uint64_t*) {
  // Kokkos fences on behalf of the tool itself.
  if (std::strstr(label, "Kokkos::Tools") == nullptr) ++fences;
}

void kokkosp_allocate_data(SpaceHandle, const char*, const void*, std::uint64_t) { ++allocations; }

void kokkosp_finalize_library() {
  std::printf("events %ld %ld %ld\n", launches, fences, allocations);
}
}
