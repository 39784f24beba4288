// Sums and maxima over a box. A reduction waits for its result, so a step never contains one.
#pragma once

#include <algorithm>
#include <anechoic/core/detail/launch/launch.hpp>

namespace anechoic::detail {

struct Tally {
  double sum = 0;
  double peak = 0;

  KOKKOS_FORCEINLINE_FUNCTION void add(const Tally& other) {
    sum += other.sum;
    peak = other.peak > peak ? other.peak : peak;
  }
};

template <class Functor>
struct RunTally {
  Functor functor;
  Flattening start;
  int run_axis;
  int run_length;

  KOKKOS_INLINE_FUNCTION void operator()(int number, double& sum, double& peak) const {
    [[maybe_unused]] const InsideKernel inside;
    const Index first = start(number);
    Tally tally{sum, peak};
    for (int n = 0; n < run_length; ++n) tally.add(functor(first.moved(run_axis, n)));
    sum = tally.sum;
    peak = tally.peak;
  }
};

/// Combines the Tally that a functor returns for each point: a point a thread on a GPU, else a row.
template <class Functor>
Tally reduce(const Execution& execution, const char* label, const Box& box, int row_axis,
             const Functor& functor) {
  Tally total;
  if (box.empty()) return total;
  const Box starts = flat_launches ? box : box.plane(row_axis, box.lo[row_axis]);
  const int run_length = flat_launches ? 1 : box.extent(row_axis);
  for_each_flat_part(starts, [&](const Box& part) {
    const Flattening start(part, row_axis);
    Tally tally;
    const RunTally<Functor> kernel{functor, start, row_axis, run_length};
    if (HostReference::active()) {
      for (int number = 0; number < start.size(); ++number) kernel(number, tally.sum, tally.peak);
    } else {
      Kokkos::parallel_reduce(label, Kokkos::RangePolicy<Execution>(execution, 0, start.size()),
                              kernel, Kokkos::Sum<double>(tally.sum),
                              Kokkos::Max<double>(tally.peak));
      fence(execution, label);
    }
    total.add(tally);
  });
  return total;
}

KOKKOS_FORCEINLINE_FUNCTION double magnitude(double value) { return value < 0 ? -value : value; }

}  // namespace anechoic::detail
