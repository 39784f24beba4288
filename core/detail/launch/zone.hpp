// Zones: the interior, faces, edges and corners of a box with layers.
//
// A zoned functor has a box `interior`, the extents of a `gap`, `zoned_axes` and a type `Real`. It
// is called as f(zone, p), and the type of `zone` names the axes on which p lies outside the
// interior. Each zone so compiles to just the terms it needs, and one launch covers them all.
#pragma once

#include <anechoic/core/box.hpp>
#include <type_traits>

namespace anechoic::detail {

template <Axes Outside>
struct Zone {
  Index gap;  ///< The gap's extent on the axes where the zone lies above it, else 0.

  /// The index in a field that is stored with the gap cut out along `Folded`.
  template <Axes Folded>
  KOKKOS_FORCEINLINE_FUNCTION Index fold(const Index& p) const {
    return {p[0] - (has(Folded, 0) ? gap[0] : 0), p[1] - (has(Folded, 1) ? gap[1] : 0),
            p[2] - (has(Folded, 2) ? gap[2] : 0)};
  }
};

inline Index extents(const Box& box) { return {box.extent(0), box.extent(1), box.extent(2)}; }

template <class Functor, class = void>
inline constexpr bool is_zoned = false;
template <class Functor>
inline constexpr bool is_zoned<Functor, std::void_t<decltype(Functor::zoned_axes)>> = true;

/// A functor that names a `row_axis`, other than no_unit_axis, has its vectors or its
/// neighbouring threads along it.
template <class Functor, class = void>
inline constexpr int named_row_axis = -1;
template <class Functor>
inline constexpr int named_row_axis<Functor, std::void_t<decltype(Functor::row_axis)>> =
    Functor::row_axis;
template <class Functor>
inline constexpr bool names_row_axis = named_row_axis<Functor> >= 0;

/// Calls a zoned functor with the zone of one point.
template <int Axis = 0, Axes Outside = 0, class Functor>
KOKKOS_FORCEINLINE_FUNCTION void call_in_zone(const Functor& functor, const Index& p,
                                              Index gap = {}) {
  if constexpr (Axis == 3) {
    functor(Zone<Outside>{gap}, p);
  } else if constexpr (!has(Functor::zoned_axes, Axis)) {  // NOLINT(bugprone-branch-clone)
    call_in_zone<Axis + 1, Outside>(functor, p, gap);
  } else if (functor.interior.contains(Axis, p[Axis])) {
    call_in_zone<Axis + 1, Outside>(functor, p, gap);
  } else {
    if (p[Axis] >= functor.interior.hi[Axis]) gap[Axis] = functor.gap[Axis];
    call_in_zone<Axis + 1, Outside | only(Axis)>(functor, p, gap);
  }
}

/// Calls visit(zone, part) for each zone that a box reaches into, the interior first.
template <int Axis = 0, Axes Outside = 0, class Functor, class Visit>
void for_each_zone(const Functor& functor, const Box& box, const Visit& visit, Index gap = {}) {
  if (box.empty()) return;
  if constexpr (Axis == 3) {
    visit(Zone<Outside>{gap}, box);
  } else if constexpr (!has(Functor::zoned_axes, Axis)) {  // NOLINT(bugprone-branch-clone)
    for_each_zone<Axis + 1, Outside>(functor, box, visit, gap);
  } else {
    const int begin = functor.interior.lo[Axis];
    const int end = functor.interior.hi[Axis];
    for_each_zone<Axis + 1, Outside>(functor, box.clipped(Axis, begin, end), visit, gap);
    for (const Box& side :
         {box.clipped(Axis, box.lo[Axis], begin), box.clipped(Axis, end, box.hi[Axis])}) {
      for_each_zone<Axis + 1, Outside | only(Axis)>(functor, side, visit, gap);
      gap[Axis] = functor.gap[Axis];
    }
  }
}

}  // namespace anechoic::detail
