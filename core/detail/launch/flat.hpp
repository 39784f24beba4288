// The loop shape for GPUs: one point a thread, with neighbouring threads along the rows.
#pragma once

#include <algorithm>
#include <anechoic/core/detail/launch/flattening.hpp>
#include <anechoic/core/detail/launch/zone.hpp>
#include <anechoic/core/detail/memory/checked.hpp>
#include <anechoic/core/detail/memory/host_reference.hpp>
#include <anechoic/core/detail/memory/storage.hpp>
#include <anechoic/core/kokkos.hpp>
#include <cstdint>
#include <numeric>

namespace anechoic::detail {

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

/// A functor is `planar` if its rows run along axis 1, and its points are all at 0 on axis 2.
template <class Functor, class = void>
inline constexpr bool is_planar = false;
template <class Functor>
inline constexpr bool is_planar<Functor, std::enable_if_t<Functor::planar>> =
    Functor::row_axis == 1;

template <class Functor>
class FlatKernel {
 public:
  FlatKernel(const Functor& functor, const Box& box, int row_axis)
      : functor_(functor),
        points_(with_whole_sectors(box), rows_along(row_axis)),
        end_(box.hi[2]) {}

  /// How many threads it takes.
  int size() const { return points_.size(); }

  KOKKOS_FORCEINLINE_FUNCTION void operator()(int number) const {
    const Index p = point(number);
    if (padded && p[2] >= end_) return;
    if constexpr (is_zoned<Functor>) {
      call_in_zone(functor_, p);
    } else {
      functor_(p);
    }
  }

 private:
  static constexpr bool padded = is_zoned<Functor> && named_row_axis<Functor> == 2;

  // The rows of 3D are short. If they have whole sectors of threads, no warp straddles a sector.
  static Box with_whole_sectors(Box box) {
    constexpr int doubles_a_sector = 4;
    const int idle = -box.extent(2) & (doubles_a_sector - 1);
    if (padded && box.extent(2) >= 32 && box.volume() < max_plane_points / 2) box.hi[2] += idle;
    return box;
  }

  static int rows_along(int axis) {
    return names_row_axis<Functor> ? named_row_axis<Functor> : axis;
  }

  KOKKOS_FORCEINLINE_FUNCTION Index point(int number) const {
    if (is_planar<Functor>) return points_.in_plane(number);
    return names_row_axis<Functor> ? points_.along(named_row_axis<Functor>, number)
                                   : points_(number);
  }

  Functor functor_;
  Flattening points_;
  int end_;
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

/// Kokkos puts a kernel in a loop, from which a compiler hoists the arguments of all zones. Every
/// thread would then fetch and hold them all, so this ends the thread after its one point.
template <class Kernel>
struct Once {
  Kernel kernel;
  int size;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(int number) const {
    kernel(number);
    end_thread(size);
  }
};

template <class Functor>
void launch_flat(const Execution& execution, const char* label, const Functor& functor,
                 const Box& box, int row_axis) {
  for_each_flat_part(box, [&](const Box& part) {
    const FlatKernel<Functor> kernel(functor, part, row_axis);
    launch_threads(execution, label, Once<FlatKernel<Functor>>{kernel, kernel.size()},
                   kernel.size());
  });
}

}  // namespace anechoic::detail
