// Sums and maxima over boxes. Reading them waits for the device, so a step never contains one.
#pragma once

#include <anechoic/core/detail/launch/launch.hpp>
#include <anechoic/core/detail/memory/staging.hpp>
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
    for (int n = 0; n < run_length; ++n) tally += functor(first.moved(run_axis, n));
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

KOKKOS_FORCEINLINE_FUNCTION double magnitude(double value) { return value < 0 ? -value : value; }

}  // namespace anechoic::detail
