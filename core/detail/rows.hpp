// The loop shape for CPUs: rows, with a vectorised inner loop.
#pragma once

#include <anechoic/core/detail/zone.hpp>
#include <type_traits>

#if defined(__clang__)
#define ANECHOIC_INDEPENDENT_ITERATIONS _Pragma("clang loop vectorize(assume_safety)")
#elif defined(__GNUC__) && !defined(__CUDACC__)
#define ANECHOIC_INDEPENDENT_ITERATIONS _Pragma("GCC ivdep")
#else
#define ANECHOIC_INDEPENDENT_ITERATIONS
#endif

namespace anechoic::detail {

/// A functor that names a `row_axis`, other than no_unit_axis, is vectorised along it.
template <class Functor, class = void>
inline constexpr bool names_row_axis = false;
template <class Functor>
inline constexpr bool names_row_axis<Functor, std::void_t<decltype(Functor::row_axis)>> =
    Functor::row_axis > 0;

// The functor is copied to the stack, where no store to a field can alias its members.
template <class Functor, class... InZone>
[[gnu::noinline, gnu::flatten]] void vector_rows(const Functor& shared, const Box box,
                                                 const InZone... zone) {
  constexpr int row = Functor::row_axis;
  constexpr int middle = 3 - row;
  const Functor functor = shared;
  const int end = box.hi[row];
  for (int i = box.lo[0]; i < box.hi[0]; ++i) {
    for (int m = box.lo[middle]; m < box.hi[middle]; ++m) {
      ANECHOIC_INDEPENDENT_ITERATIONS
      for (int n = box.lo[row]; n < end; ++n) {
        functor(zone..., row == 2 ? Index{i, m, n} : Index{i, n, m});
      }
    }
  }
}

// For any strides, and for walls and halos, whose boxes may be one point thick along the rows.
template <class Functor, class... InZone>
void scalar_rows(const Functor functor, const Box box, int row_axis, const InZone... zone) {
  const int inner =
      box.extent(row_axis) > 1 ? row_axis : (row_axis != 1 && box.extent(1) > 1 ? 1 : 0);
  for_each_point(box.plane(inner, box.lo[inner]), [&](const Index& first) {
    for (int n = 0; n < box.extent(inner); ++n) functor(zone..., first.moved(inner, n));
  });
}

/// Runs a functor over a box on the calling thread.
template <class Functor>
void run_rows(const Functor& functor, const Box& box, [[maybe_unused]] int row_axis) {
  const auto rows = [&](const Box& part, auto... zone) {
    if constexpr (names_row_axis<Functor>) {
      vector_rows(functor, part, zone...);
    } else {
      scalar_rows(functor, part, row_axis, zone...);
    }
  };
  if constexpr (is_zoned<Functor>) {
    for_each_zone(functor, box, [&](auto zone, const Box& part) { rows(part, zone); });
  } else {
    rows(box);
  }
}

}  // namespace anechoic::detail
