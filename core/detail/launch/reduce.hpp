// Sums and maxima over boxes. Reading them waits for the device, so a step never contains one.
#pragma once

#include <anechoic/core/detail/launch/launch.hpp>
#include <anechoic/core/detail/memory/staging.hpp>
#include <atomic>
#include <cmath>
#include <vector>

namespace anechoic::detail {

struct Tally {
  double sum = 0;
  double peak = 0;
};

/// A template, since Kokkos 3 joins volatile values.
template <class T, class = std::enable_if_t<std::is_same_v<std::remove_cv_t<T>, Tally>>>
KOKKOS_FORCEINLINE_FUNCTION void operator+=(T& total, const T& other) {
  total.sum = total.sum + other.sum;
  total.peak = other.peak > total.peak ? other.peak : total.peak;
}

}  // namespace anechoic::detail

template <>
struct Kokkos::reduction_identity<anechoic::detail::Tally> {
  KOKKOS_FORCEINLINE_FUNCTION static anechoic::detail::Tally sum() { return {}; }
};

namespace anechoic::detail {

/// A functor may have `contiguous(axis)`, which calls assume_contiguous() on its arrays.
template <class Functor, class = void>
inline constexpr bool knows_its_rows = false;
template <class Functor>
inline constexpr bool knows_its_rows<Functor, std::void_t<decltype(&Functor::contiguous)>> = true;

/// Adds as much of a row as fills whole vectors, and returns how much that is. A compiler would
/// not reorder the sum itself.
template <int Axis, class Functor>
ANECHOIC_INLINE_CALLS int tally_in_lanes(const Functor& shared, const Index first, int length,
                                         Tally& total) {
  constexpr int lanes = 8;
  Functor functor = shared;
  if (!functor.contiguous(Axis)) return 0;
  double sums[lanes]{};
  double peaks[lanes]{};
  const int whole = length - length % lanes;
  for (int n = 0; n < whole; n += lanes) {
    // Without it GCC merges two rounds of this loop into one that is not vectorised.
    std::atomic_signal_fence(std::memory_order_seq_cst);
    ANECHOIC_VECTOR_LOOP
    for (int lane = 0; lane < lanes; ++lane) {
      Tally tally{sums[lane], peaks[lane]};
      tally += functor(first.moved(Axis, n + lane));
      sums[lane] = tally.sum;
      peaks[lane] = tally.peak;
    }
  }
  for (int lane = 0; lane < lanes; ++lane) total += Tally{sums[lane], peaks[lane]};
  return whole;
}

template <class Functor>
struct RunTally {
  Functor functor;
  Flattening start;
  int run_axis;
  int run_length;

  KOKKOS_INLINE_FUNCTION void operator()(int number, Tally& total) const {
    [[maybe_unused]] const InsideKernel inside;
    const Index first = start(number);
    Tally tally = total;
    int done = 0;
    if constexpr (!flat_launches && knows_its_rows<Functor>) {
      if (run_axis == 1) done = tally_in_lanes<1>(functor, first, run_length, tally);
      if (run_axis == 2) done = tally_in_lanes<2>(functor, first, run_length, tally);
    }
    for (int n = done; n < run_length; ++n) tally += functor(first.moved(run_axis, n));
    total = tally;
  }
};

/// Some totals, whose reductions leave their results on the device until all are wanted.
class Tallies {
 public:
  Tallies(const Execution& execution, std::size_t count);

  /// Adds the Tally that a functor returns for each point to one of the totals. A thread takes a
  /// point on a GPU, and a row on a CPU.
  template <class Functor>
  void add(std::size_t total, const char* label, const Box& box, int row_axis,
           const Functor& functor) {
    if (box.empty()) return;
    const Box starts = flat_launches ? box : box.plane(row_axis, box.lo[row_axis]);
    const int run_length = flat_launches ? 1 : box.extent(row_axis);
    for_each_flat_part(starts, [&](const Box& part) {
      const Flattening start(part, row_axis);
      const RunTally<Functor> kernel{functor, start, row_axis, run_length};
      if (HostReference::active()) {
        for (int number = 0; number < start.size(); ++number) kernel(number, totals_[total]);
        return;
      }
      Kokkos::parallel_reduce(
          label,
          Kokkos::Experimental::require(Kokkos::RangePolicy<Execution>(execution_, 0, start.size()),
                                        Kokkos::Experimental::WorkItemProperty::HintLightWeight),
          kernel, Kokkos::Sum<Tally, Memory>(Kokkos::View<Tally, Memory>(next_result(total))));
    });
  }

  /// Waits for the device, once.
  const std::vector<Tally>& totals();

 private:
  Tally* next_result(std::size_t total);

  const Execution& execution_;
  Loan results_;
  std::vector<std::size_t> total_of_result_;
  std::vector<Tally> totals_;
};

KOKKOS_FORCEINLINE_FUNCTION double magnitude(double value) { return fabs(value); }

}  // namespace anechoic::detail
