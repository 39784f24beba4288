#include <algorithm>
#include <anechoic/core/detail/launch/launch.hpp>

#ifdef __SSE2__
#include <xmmintrin.h>
#endif

namespace anechoic::detail {
namespace {

struct ThreadWork {
  void (*work)(const void*, int);
  const void* context;

  void operator()(int n) const {
#ifdef __SSE2__
    constexpr unsigned flush_results_and_inputs = 0x8040;
    const unsigned mode = _mm_getcsr();
    _mm_setcsr(mode | flush_results_and_inputs);
    work(context, n);
    _mm_setcsr(mode);
#else
    work(context, n);
#endif
  }
};

int ceiling_ratio(int a, int b) { return (a + b - 1) / b; }

}  // namespace

void run_on_threads([[maybe_unused]] const Execution& execution, const char* label, int count,
                    void (*work)(const void*, int), const void* context) {
  using Threads = Kokkos::RangePolicy<Kokkos::DefaultHostExecutionSpace, Kokkos::IndexType<int>>;
  const auto policy = [count](const auto& instance) {
    if constexpr (std::is_same_v<std::decay_t<decltype(instance)>, Threads::execution_space>) {
      return Threads(instance, 0, count);
    } else {
      return Threads(0, count);
    }
  };
  Kokkos::parallel_for(label, policy(execution), ThreadWork{work, context});
}

Index tile_shape(const Box& box, int points, int slowest) {
  Index shape{box.extent(0), 0, box.extent(2)};
  const int most_lines = std::max(1, points / shape[2 - slowest]);
  shape[1] = ceiling_ratio(box.extent(1), ceiling_ratio(box.extent(1), most_lines));
  shape[slowest] = std::clamp(most_lines / shape[1], 1, shape[slowest]);
  return shape;
}

void launch(const Execution& execution, const Kernel& kernel, const void* functor,
            const Box& part) {
  const Box box = intersection(kernel.box, part);
  if (box.empty()) return;
  if (flat_launches) {
    kernel.run(kernel, functor, execution, box);
    return;
  }
  // Small enough that the layers at the ends of its rows are still in cache after the interior.
  constexpr int tile_points = 4096;
  const int slowest = kernel.row_axis == 0 ? 2 : 0;
  const Index shape = tile_shape(box, tile_points, slowest);
  const int slabs = ceiling_ratio(box.extent(slowest), shape[slowest]);
  const int along_y = ceiling_ratio(box.extent(1), shape[1]);
  run_on_threads(execution, kernel.label, slabs * along_y, [&](int tile) {
    const int first = box.lo[slowest] + tile / along_y * shape[slowest];
    const int y = box.lo[1] + tile % along_y * shape[1];
    kernel.run(kernel, functor, execution,
               box.clipped(slowest, first, first + shape[slowest]).clipped(1, y, y + shape[1]));
  });
}

}  // namespace anechoic::detail
