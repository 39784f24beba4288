#include <anechoic/core/kernels.hpp>

namespace anechoic::kernels {
namespace {

struct RunningSum {
  int* values;

  KOKKOS_INLINE_FUNCTION void operator()(int n, int& sum, bool final) const {
    const int value = values[n];
    if (final) values[n] = sum;
    sum += value;
  }
};

}  // namespace

void exclusive_scan(const Execution& execution, const Buffer<int>& values) {
  const RunningSum functor{detail::as_real_address(values.data())};
  const auto count = static_cast<int>(values.size());
  if (on_host_reference()) {
    int sum = 0;
    for (int n = 0; n < count; ++n) functor(n, sum, true);
    return;
  }
  Kokkos::parallel_scan(
      "anechoic::exclusive_scan",
      Kokkos::Experimental::require(
          Kokkos::RangePolicy<Execution, Kokkos::IndexType<int>>(execution, 0, count),
          Kokkos::Experimental::WorkItemProperty::HintLightWeight),
      functor);
}

}  // namespace anechoic::kernels
