// The checked build, in which a CPU is as unforgiving as a GPU.
//
// Kernels take the GPU's shape and visit their points in a shuffled order. Device memory is known
// by addresses with a high bit set, which crash any host code that follows them; only an accessor
// inside a kernel removes the bit. Every access is checked against its bounds.
#pragma once

#include <Kokkos_Macros.hpp>
#include <cstdint>

#ifdef ANECHOIC_CHECKED
#include <cstdio>
#include <cstdlib>
#endif

namespace anechoic::detail {

#ifdef ANECHOIC_CHECKED

inline constexpr bool checked = true;
inline constexpr std::uintptr_t device_bit = std::uintptr_t{1} << 62;
inline thread_local bool inside_kernel = false;

[[noreturn, gnu::cold]] inline void fail(const char* reason) {
  std::fprintf(stderr, "anechoic: %s\n", reason);
  std::abort();
}

KOKKOS_FORCEINLINE_FUNCTION void require(bool holds, const char* otherwise) {
  if (!holds) fail(otherwise);
}

inline void* as_device_address(void* memory) {
  return memory == nullptr
             ? nullptr
             : reinterpret_cast<void*>(reinterpret_cast<std::uintptr_t>(memory) | device_bit);
}

template <class T>
T* as_real_address(T* address) {
  return reinterpret_cast<T*>(reinterpret_cast<std::uintptr_t>(address) & ~device_bit);
}

template <class T>
KOKKOS_FORCEINLINE_FUNCTION T* accessible(T* address) {
  require(inside_kernel || as_real_address(address) == address, "host code touched device memory");
  return as_real_address(address);
}

struct InsideKernel {
  InsideKernel() { inside_kernel = true; }
  ~InsideKernel() { inside_kernel = false; }
};

#else

inline constexpr bool checked = false;
inline void* as_device_address(void* memory) { return memory; }

template <class T>
T* as_real_address(T* address) {
  return address;
}

template <class T>
KOKKOS_FORCEINLINE_FUNCTION T* accessible(T* address) {
  return address;
}

struct InsideKernel {};

#endif

}  // namespace anechoic::detail
