// Points and boxes in the global index space.
#pragma once

#include <Kokkos_Macros.hpp>
#include <algorithm>
#include <array>
#include <cstdint>

namespace anechoic {

/// A point. Axis 0 is x, axis 1 is y or r, and axis 2 is z or the plane of an azimuthal mode.
struct Index {
  int at[3];

  /// The index on one axis, to change.
  KOKKOS_FORCEINLINE_FUNCTION constexpr int& operator[](int axis) { return at[axis]; }
  /// The index on one axis.
  KOKKOS_FORCEINLINE_FUNCTION constexpr int operator[](int axis) const { return at[axis]; }

  /// The point so many indices on along an axis.
  KOKKOS_FORCEINLINE_FUNCTION constexpr Index moved(int axis, int by) const {
    return {at[0] + (axis == 0 ? by : 0), at[1] + (axis == 1 ? by : 0),
            at[2] + (axis == 2 ? by : 0)};
  }
};

constexpr bool operator==(const Index& a, const Index& b) {
  return a[0] == b[0] && a[1] == b[1] && a[2] == b[2];
}

/// The points with lo <= p < hi on every axis.
struct Box {
  Index lo{};
  Index hi{};

  /// How many indices it has on an axis; never below 0.
  KOKKOS_FORCEINLINE_FUNCTION constexpr int extent(int axis) const {
    return hi[axis] > lo[axis] ? hi[axis] - lo[axis] : 0;
  }
  /// Whether its range on an axis holds an index.
  KOKKOS_FORCEINLINE_FUNCTION constexpr bool contains(int axis, int index) const {
    return lo[axis] <= index && index < hi[axis];
  }
  /// Whether it holds a point.
  KOKKOS_FORCEINLINE_FUNCTION constexpr bool contains(const Index& p) const {
    return contains(0, p[0]) && contains(1, p[1]) && contains(2, p[2]);
  }
  /// How many points it has.
  constexpr std::int64_t volume() const { return std::int64_t{extent(0)} * extent(1) * extent(2); }
  /// Whether it has none.
  constexpr bool empty() const { return hi[0] <= lo[0] || hi[1] <= lo[1] || hi[2] <= lo[2]; }

  /// This box with its range on one axis replaced.
  constexpr Box spanning(int axis, int begin, int end) const {
    Box box = *this;
    box.lo[axis] = begin;
    box.hi[axis] = end;
    return box;
  }
  /// The part of this box within a range on one axis.
  constexpr Box clipped(int axis, int begin, int end) const {
    return spanning(axis, begin > lo[axis] ? begin : lo[axis], end < hi[axis] ? end : hi[axis]);
  }
  /// This box with a single index on one axis, which need not be one of its own.
  constexpr Box plane(int axis, int index) const { return spanning(axis, index, index + 1); }
  /// This box with so many more indices at both ends of an axis.
  constexpr Box grown(int axis, int by) const {
    return spanning(axis, lo[axis] - by, hi[axis] + by);
  }
  /// This box so many indices on along an axis.
  constexpr Box moved(int axis, int by) const { return {lo.moved(axis, by), hi.moved(axis, by)}; }
};

constexpr bool operator==(const Box& a, const Box& b) { return a.lo == b.lo && a.hi == b.hi; }

/// The points that lie in both; it may be empty.
constexpr Box intersection(Box a, const Box& b) {
  for (int axis = 0; axis < 3; ++axis) a = a.clipped(axis, b.lo[axis], b.hi[axis]);
  return a;
}

/// The smallest box that holds the points of both.
constexpr Box hull(Box a, const Box& b) {
  if (a.empty() || b.empty()) return a.empty() ? b : a;
  for (int axis = 0; axis < 3; ++axis)
    a = a.spanning(axis, std::min(a.lo[axis], b.lo[axis]), std::max(a.hi[axis], b.hi[axis]));
  return a;
}

/// The position of a point among those of a box, in C order.
constexpr std::size_t offset_in(const Box& box, const Index& p) {
  std::size_t place = 0;
  for (int axis = 0; axis < 3; ++axis) place = place * box.extent(axis) + p[axis] - box.lo[axis];
  return place;
}

/// Disjoint boxes, some of them empty, that cover the points of `box` outside `hole`.
constexpr std::array<Box, 6> difference(Box box, const Box& hole) {
  std::array<Box, 6> parts{};
  if (intersection(box, hole).empty()) {
    parts[0] = box;
    return parts;
  }
  std::size_t count = 0;
  for (int axis = 0; axis < 3; ++axis) {
    parts[count++] = box.clipped(axis, box.lo[axis], hole.lo[axis]);
    parts[count++] = box.clipped(axis, hole.hi[axis], box.hi[axis]);
    box = box.clipped(axis, hole.lo[axis], hole.hi[axis]);
  }
  return parts;
}

/// Visits a box on the host in C order, the order of every host copy of a field.
template <class Visit>
void for_each_point(const Box& box, Visit&& visit) {
  for (int i = box.lo[0]; i < box.hi[0]; ++i) {
    for (int j = box.lo[1]; j < box.hi[1]; ++j) {
      for (int k = box.lo[2]; k < box.hi[2]; ++k) visit(Index{i, j, k});
    }
  }
}

/// A set of axes, one bit each.
using Axes = int;
inline constexpr Axes all_axes = 7;
/// The set of one axis.
KOKKOS_FORCEINLINE_FUNCTION constexpr Axes only(int axis) { return 1 << axis; }
/// Whether a set holds an axis.
KOKKOS_FORCEINLINE_FUNCTION constexpr bool has(Axes axes, int axis) {
  return (axes & only(axis)) != 0;
}

}  // namespace anechoic
