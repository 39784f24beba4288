// The loop shape for CPUs: rows, with a vectorised inner loop.
#pragma once

#include <anechoic/core/detail/launch/zone.hpp>
#include <type_traits>

// A short loop that is unrolled first is no longer vectorised.
#if defined(__clang__)
#define ANECHOIC_VECTOR_LOOP _Pragma("clang loop vectorize(assume_safety) unroll(disable)")
#elif defined(__GNUC__) && !defined(__CUDACC__)
#define ANECHOIC_VECTOR_LOOP _Pragma("GCC ivdep") _Pragma("GCC unroll 1")
#else
#define ANECHOIC_VECTOR_LOOP
#endif

// A loop is vectorised only with all its calls inlined, which sanitizers take too long to compile.
#if defined(__SANITIZE_ADDRESS__)
#define ANECHOIC_INLINE_CALLS
#else
#define ANECHOIC_INLINE_CALLS [[gnu::noinline, gnu::flatten]]
#endif

namespace anechoic::detail {

/// A functor that names a `row_axis`, other than no_unit_axis, is vectorised along it.
template <class Functor, class = void>
inline constexpr bool names_row_axis = false;
template <class Functor>
inline constexpr bool names_row_axis<Functor, std::void_t<decltype(Functor::row_axis)>> =
    Functor::row_axis > 0;

/// Runs `Width` points of each row from box.lo on, or whole rows if `Width` is 0. The functor is
/// copied to the stack, where no store to a field can alias its members.
template <int Width, class Functor, class... InZone>
ANECHOIC_INLINE_CALLS void vector_rows(const Functor& shared, const Box box, const InZone... zone) {
  constexpr int row = Functor::row_axis;
  constexpr int middle = 3 - row;
  const Functor functor = shared;
  const int length = Width > 0 ? Width : box.extent(row);
  const auto run_row = [&](int i, int m) {
    ANECHOIC_VECTOR_LOOP
    for (int count = 0; count < length; ++count) {
      const int n = box.lo[row] + count;
      functor(zone..., row == 2 ? Index{i, m, n} : Index{i, n, m});
    }
  };
  // Axis 2 is short where it counts the planes of modes, so it goes outside there.
  constexpr int outer = Width > 0 && row == 1 ? middle : 0;
  constexpr int inner = middle - outer;
  for (int a = box.lo[outer]; a < box.hi[outer]; ++a) {
    for (int b = box.lo[inner]; b < box.hi[inner]; ++b) {
      run_row(outer == 0 ? a : b, outer == 0 ? b : a);
    }
  }
}

/// For the short rows of a layer that they cross: strips of one vector, then of half a vector, and
/// so on. A compiler's own remainder loop would take the last points one by one.
template <int Width, class Functor, class InZone>
void vector_strips(const Functor& functor, Box box, const InZone& zone) {
  constexpr int row = Functor::row_axis;
  for (; box.extent(row) >= Width; box.lo[row] += Width) vector_rows<Width>(functor, box, zone);
  if constexpr (Width > 1) vector_strips<Width / 2>(functor, box, zone);
}

template <class Functor, Axes Outside>
void vector_zone(const Functor& functor, const Box& box, const Zone<Outside>& zone) {
  constexpr int widest_vector_bytes = 64;
  if constexpr (has(Outside, Functor::row_axis)) {
    vector_strips<widest_vector_bytes / sizeof(typename Functor::Real)>(functor, box, zone);
  } else {
    vector_rows<0>(functor, box, zone);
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
  if constexpr (is_zoned<Functor>) {
    for_each_zone(functor, box, [&](auto zone, const Box& part) {
      if constexpr (names_row_axis<Functor>) {
        vector_zone(functor, part, zone);
      } else {
        scalar_rows(functor, part, row_axis, zone);
      }
    });
  } else if constexpr (names_row_axis<Functor>) {
    vector_rows<0>(functor, box);
  } else {
    scalar_rows(functor, box, row_axis);
  }
}

}  // namespace anechoic::detail
