// The loop shape for GPUs: one point a thread, with neighbouring threads along the rows.
#pragma once

#include <algorithm>
#include <anechoic/core/detail/launch/zone.hpp>
#include <anechoic/core/detail/memory/checked.hpp>
#include <anechoic/core/detail/memory/host_reference.hpp>
#include <anechoic/core/detail/memory/storage.hpp>
#include <anechoic/core/kokkos.hpp>
#include <cstdint>
#include <numeric>

namespace anechoic::detail {

/// Numbers the points of a box in memory order.
class Flattening {
 public:
  KOKKOS_FORCEINLINE_FUNCTION Flattening(const Box& box, int row_axis)
      : lo_(box.lo),
        row_(box.extent(row_axis)),
        middle_(box.extent(row_axis == 1 ? 2 : 1)),
        size_(box.extent(0) * box.extent(1) * box.extent(2)),
        row_axis_(row_axis) {}

  int size() const { return size_; }

  KOKKOS_FORCEINLINE_FUNCTION Index operator()(int number) const {
    const auto flat = static_cast<unsigned>(number);
    const auto n = static_cast<int>(flat % row_);
    const auto m = static_cast<int>(flat / row_ % middle_);
    const auto i = static_cast<int>(flat / row_ / middle_);
    return {lo_[0] + (row_axis_ == 0 ? n : i), lo_[1] + (row_axis_ == 1 ? n : m),
            lo_[2] + (row_axis_ == 2 ? n : (row_axis_ == 1 ? m : i))};
  }

 private:
  Index lo_;
  unsigned row_;
  unsigned middle_;
  int size_;
  int row_axis_;
};

/// Cuts a box along x so that a thread's number fits 32 bits, which divide much faster than 64.
template <class Visit>
void for_each_flat_part(const Box& box, const Visit& visit) {
  const auto planes = static_cast<int>(max_plane_points / box.plane(0, 0).volume());
  for (int x = box.lo[0]; x < box.hi[0]; x += std::min(planes, box.hi[0] - x)) {
    visit(box.spanning(0, x, x + std::min(planes, box.hi[0] - x)));
  }
}

// The hint passes functors as kernel arguments; constant memory would make each launch wait.
// The bound on the block leaves the layers all the registers that they need.
inline auto flat_policy(const Execution& execution, int size) {
  return Kokkos::Experimental::require(
      Kokkos::RangePolicy<Execution, Kokkos::IndexType<int>, Kokkos::LaunchBounds<256, 1>>(
          execution, 0, size),
      Kokkos::Experimental::WorkItemProperty::HintLightWeight);
}

template <class Functor>
struct FlatKernel {
  Functor functor;
  Flattening point;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(int number) const {
    if constexpr (is_zoned<Functor>) {
      call_in_zone(functor, point(number));
    } else {
      functor(point(number));
    }
  }
};

/// Visits 0…size − 1 so that no neighbour reliably comes first: blocks, and the points within each,
/// follow in leaps of about 0.62 of their count. Whole blocks keep the cache of some use.
template <class Kernel>
class Shuffled {
 public:
  Shuffled(const Kernel& kernel, int size)
      : kernel_(kernel),
        size_(size),
        blocks_((size + block - 1) / block),
        leap_(blocks_ * 618 / 1000) {
    while (std::gcd(leap_, blocks_) != 1) ++leap_;
  }

  int blocks() const { return static_cast<int>(blocks_); }

  void operator()(int number) const {
    [[maybe_unused]] const InsideKernel inside;
    const int first = static_cast<int>((number * leap_ + blocks_ / 2) % blocks_) * block;
    for (int n = 0; n < block; ++n) {
      const int point = first + (n * leap_in_block + block / 2) % block;
      if (point < size_) kernel_(point);
    }
  }

 private:
  static constexpr int block = 64;
  static constexpr int leap_in_block = 39;

  Kernel kernel_;
  int size_;
  std::int64_t blocks_;
  std::int64_t leap_;
};

/// Calls kernel(number) for 0 <= number < size.
template <class Kernel>
void launch_threads(const Execution& execution, const char* label, const Kernel& kernel, int size) {
  if (HostReference::active()) {
    for (int number = 0; number < size; ++number) kernel(number);
  } else if constexpr (checked) {
    const Shuffled shuffled(kernel, size);
    Kokkos::parallel_for(label, flat_policy(execution, shuffled.blocks()), shuffled);
  } else {
    Kokkos::parallel_for(label, flat_policy(execution, size), kernel);
  }
}

template <class Functor>
void launch_flat(const Execution& execution, const char* label, const Functor& functor,
                 const Box& box, int row_axis) {
  for_each_flat_part(box, [&](const Box& part) {
    const Flattening point(part, row_axis);
    launch_threads(execution, label, FlatKernel<Functor>{functor, point}, point.size());
  });
}

}  // namespace anechoic::detail
