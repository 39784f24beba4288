// The launcher: the one place that turns a functor for a point into loops.
#pragma once

#include <anechoic/core/array.hpp>
#include <anechoic/core/detail/launch/batched.hpp>
#include <anechoic/core/detail/launch/flat.hpp>
#include <anechoic/core/detail/launch/merged.hpp>
#include <anechoic/core/detail/launch/rows.hpp>
#include <anechoic/core/grid.hpp>
#include <anechoic/core/kokkos.hpp>
#include <type_traits>

namespace anechoic::detail {

inline constexpr bool flat_launches = on_device || checked;

/// A functor without its type, so that launches can be queued and interleaved.
struct Kernel {
  const char* label;
  Box box;
  int row_axis;
  /// Launches over a part of the box on a GPU; on a CPU, runs it on the calling thread.
  void (*run)(const Kernel&, const void* functor, const Execution&, const Box& part);
  /// Set if this kernel can share a launch with others that have the same.
  void (*run_merged)(const Execution&, const char* label, const std::vector<Job>&, int row_axis);
  /// Set if this kernel is zoned, and can share a GPU's launch through a JobTable.
  void (*run_batched)(const Execution&, const char* label, const std::vector<Job>&, int row_axis,
                      JobTable&);
};

template <class Functor>
void run_kernel(const Kernel& kernel, const void* functor,
                [[maybe_unused]] const Execution& execution, const Box& part) {
  const auto& typed = *static_cast<const Functor*>(functor);
  if constexpr (flat_launches) {
    launch_flat(execution, kernel.label, typed, part, kernel.row_axis);
  } else {
    run_rows(typed, part, kernel.row_axis);
  }
}

template <class Functor>
Kernel make_kernel(const char* label, const Box& box, int row_axis) {
  static_assert(std::is_trivially_copyable_v<Functor>, "functors hold accessors, not Views");
  Kernel kernel{label, box, row_axis, &run_kernel<Functor>, nullptr, nullptr};
  if constexpr (flat_launches && merges<Functor>) kernel.run_merged = &launch_merged<Functor>;
  if constexpr (flat_launches && is_zoned<Functor>) kernel.run_batched = &launch_batched<Functor>;
  return kernel;
}

/// Runs a kernel on the points that its box shares with `part`.
void launch(const Execution& execution, const Kernel& kernel, const void* functor, const Box& part);

template <class Functor>
void launch(const Execution& execution, const char* label, const Box& box, int row_axis,
            const Functor& functor) {
  launch(execution, make_kernel<Functor>(label, box, row_axis), &functor, box);
}

/// Calls use(axis) with the axis whose unit stride a functor may count on, or with no_unit_axis. A
/// GPU gains nothing from knowing it.
template <int RowAxis, class Use>
void with_unit_axis([[maybe_unused]] bool contiguous, const Use& use) {
  if constexpr (!flat_launches) {
    if (contiguous) return use(std::integral_constant<int, RowAxis>{});
  }
  use(std::integral_constant<int, no_unit_axis>{});
}

/// The same where the grid is known only at run time.
template <class Use>
void with_unit_axis(const Grid& grid, bool contiguous, const Use& use) {
  if (grid.row_axis() == 2) {
    with_unit_axis<2>(contiguous, use);
  } else {
    with_unit_axis<1>(contiguous, use);
  }
}

/// Calls work(context, n) for 0 <= n < count on the threads of a CPU back end. Subnormals are
/// rounded to zero meanwhile: decaying tails would crawl otherwise.
void run_on_threads(const Execution& execution, const char* label, int count,
                    void (*work)(const void* context, int n), const void* context);

template <class Work>
void run_on_threads(const Execution& execution, const char* label, int count, const Work& work) {
  run_on_threads(
      execution, label, count,
      [](const void* context, int n) { (*static_cast<const Work*>(context))(n); }, &work);
}

/// Cuts a box across the axis that varies slowest and axis 1, into tiles of about `points` points.
Index tile_shape(const Box& box, int points, int slowest = 0);

}  // namespace anechoic::detail
