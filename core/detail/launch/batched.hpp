// Several zoned functors of one type in one launch, for boxes that have nothing in common. They are
// too large to be a kernel's arguments together, so the kernel reads them from a table.
#pragma once

#include <anechoic/core/detail/launch/merged.hpp>
#include <anechoic/core/detail/memory/buffer.hpp>
#include <stdexcept>

namespace anechoic::detail {

/// The functors of a batched launch. They go to the device once, and again when marked stale.
struct JobTable {
  Bytes members;
  bool stale = true;
};

template <class Functor>
struct BatchedKernel {
  struct Member {
    FlatKernel<Functor> kernel;
    int first;  ///< The number of this member's first thread.
  };

  const Member* members;
  int count;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(int number) const {
    const Member* own = accessible(members);
    for (int left = count; left > 1; left -= left / 2) {
      if (own[left / 2].first <= number) own += left / 2;
    }
    own->kernel(number - own->first);
  }
};

template <class Functor>
void launch_batched(const Execution& execution, const char* label, const std::vector<Job>& jobs,
                    int row_axis, JobTable& table) {
  using Member = typename BatchedKernel<Functor>::Member;
  std::vector<Member> members;
  std::int64_t threads = 0;
  for (const Job& job : jobs) {
    if (threads + job.box.volume() > max_plane_points)
      throw std::invalid_argument("a rank's layers exceed 2^30 points; use more ranks");
    const FlatKernel<Functor> kernel(*static_cast<const Functor*>(job.functor), job.box, row_axis);
    if (table.stale) members.push_back({kernel, static_cast<int>(threads)});
    threads += kernel.size();
  }
  if (table.stale && !jobs.empty()) {
    const std::size_t bytes = members.size() * sizeof(Member);
    if (table.members.size() < bytes) table.members = Bytes("anechoic::launch::table", bytes);
    queue_upload_of_copy(execution, table.members, members.data(), bytes, 0);
    table.stale = false;
  }
  if (threads == 0) return;
  launch_threads(execution, label,
                 BatchedKernel<Functor>{static_cast<const Member*>(table.members.data()),
                                        static_cast<int>(jobs.size())},
                 static_cast<int>(threads));
}

}  // namespace anechoic::detail
