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

/// False if one of the arrays has a table of planes. Else it writes what it has found, so that the
/// compiler knows it too, and can step through them by their strides.
template <class... Arrays>
bool assume_plain(Arrays&... arrays) {
  if (((arrays.planes != nullptr) || ...)) return false;
  ((arrays.planes = nullptr), ...);
  return true;
}

/// The same for being contiguous along an axis.
template <class... Arrays>
bool assume_contiguous(int axis, Arrays&... arrays) {
  if (((arrays.stride[axis] != 1) || ...)) return false;
  ((arrays.stride[axis] = 1), ...);
  return assume_plain(arrays...);
}

/// A small functor may have `plain()`, which calls assume_plain() on its arrays.
template <class Functor, class = void>
inline constexpr bool may_be_plain = false;
template <class Functor>
inline constexpr bool may_be_plain<Functor, std::void_t<decltype(&Functor::plain)>> = true;

/// Runs `Width` points of each row from box.lo on, or whole rows if `Width` is 0. The functor is
/// copied to the stack, where no store to a field can alias its members.
template <int Width, class Functor, class... InZone>
ANECHOIC_INLINE_CALLS void vector_rows(const Functor& shared, const Box box, const InZone... zone) {
  constexpr int row = Functor::row_axis;
  const Functor functor = shared;
  const int length = Width > 0 ? Width : box.extent(row);
  // Axis 2 is short where it counts the planes of modes, so it goes outside there.
  constexpr int outer = row == 0 || (Width > 0 && row == 1) ? 2 : 0;
  constexpr int inner = 3 - row - outer;
  for (int a = box.lo[outer]; a < box.hi[outer]; ++a) {
    for (int b = box.lo[inner]; b < box.hi[inner]; ++b) {
      const Index start = Index{}.moved(outer, a).moved(inner, b);
      ANECHOIC_VECTOR_LOOP
      for (int n = 0; n < length; ++n) functor(zone..., start.moved(row, box.lo[row] + n));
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

/// The boxes of walls and halos may be one point thick along the rows.
inline int inner_axis(const Box& box, int row_axis) {
  return box.extent(row_axis) > 1 ? row_axis : (row_axis != 1 && box.extent(1) > 1 ? 1 : 0);
}

/// False if the functor is not plain, and has not run.
template <int Inner, class Functor>
ANECHOIC_INLINE_CALLS bool plain_rows(const Functor& shared, const Box box) {
  Functor functor = shared;
  if (!functor.plain()) return false;
  constexpr int outer = Inner == 0 ? 2 : 0;
  constexpr int middle = 3 - Inner - outer;
  const int end = box.hi[Inner];
  for (int a = box.lo[outer]; a < box.hi[outer]; ++a) {
    for (int b = box.lo[middle]; b < box.hi[middle]; ++b) {
      const Index start = Index{}.moved(outer, a).moved(middle, b);
      ANECHOIC_VECTOR_LOOP
      for (int n = box.lo[Inner]; n < end; ++n) functor(start.moved(Inner, n));
    }
  }
  return true;
}

// The loop without vectors, for arrays with any layout.
template <class Functor, class... InZone>
void scalar_rows(const Functor functor, const Box box, int row_axis, const InZone... zone) {
  const int inner = inner_axis(box, row_axis);
  for_each_point(box.plane(inner, box.lo[inner]), [&](const Index& first) {
    for (int n = 0; n < box.extent(inner); ++n) functor(zone..., first.moved(inner, n));
  });
}

// Each loop takes long to compile, so hosts' arrays get the simplest that serve.
template <class Functor, Axes Outside>
void vector_zone(const Functor& functor, const Box& box, const Zone<Outside>& zone) {
  constexpr int widest_vector_bytes = 64;
  constexpr bool on_edge = (Outside & (Outside - 1)) != 0;
  if constexpr (Functor::Layout::alike && has(Outside, Functor::row_axis)) {
    vector_strips<widest_vector_bytes / sizeof(typename Functor::Real)>(functor, box, zone);
  } else if constexpr (Functor::Layout::alike || !on_edge) {
    vector_rows<0>(functor, box, zone);
  } else {
    scalar_rows(functor, box, Functor::row_axis, zone);
  }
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
    if constexpr (may_be_plain<Functor>) {
      constexpr std::array rows{plain_rows<0, Functor>, plain_rows<1, Functor>,
                                plain_rows<2, Functor>};
      if (rows[inner_axis(box, row_axis)](functor, box)) return;
    }
    scalar_rows(functor, box, row_axis);
  }
}

}  // namespace anechoic::detail
