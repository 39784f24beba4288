// The accessors that functors hold: small, trivially copyable, and owning nothing.
#pragma once

#include <anechoic/core/box.hpp>
#include <anechoic/core/detail/memory/checked.hpp>
#include <cstddef>

namespace anechoic {

inline constexpr int no_unit_axis = -1;

/// Values on a box, addressed by global index. The stride along `UnitAxis` is known to be 1.
template <class T, int UnitAxis = no_unit_axis>
struct Array {
  T* data;
  std::ptrdiff_t offset;  ///< Where index (0, 0, 0) would lie.
  std::ptrdiff_t stride[3];
  /// If set, the offset of each index on axis 2, in place of its stride.
  const std::ptrdiff_t* planes;
#ifdef ANECHOIC_CHECKED
  Box bounds;
#endif

  /// The value at a point. Only the checked build tests its bounds.
  KOKKOS_FORCEINLINE_FUNCTION T& operator()(const Index p) const {
#ifdef ANECHOIC_CHECKED
    detail::require(bounds.contains(p), "an array index is out of bounds");
#endif
    std::ptrdiff_t third = p[2] * (UnitAxis == 2 ? 1 : stride[2]);
    if (UnitAxis == no_unit_axis && planes != nullptr) third = detail::accessible(planes)[p[2]];
    return detail::accessible(
        data)[offset + p[0] * stride[0] + p[1] * (UnitAxis == 1 ? 1 : stride[1]) + third];
  }

  /// Whether neighbours along an axis are neighbours in memory.
  bool contiguous_along(int axis) const { return stride[axis] == 1 && planes == nullptr; }

  /// The same memory, with the value that was at p now at p.moved(axis, by).
  Array moved(int axis, int by) const {
    Array array = *this;
    array.offset -= by * stride[axis];
#ifdef ANECHOIC_CHECKED
    array.bounds = bounds.moved(axis, by);
#endif
    return array;
  }

  /// The same memory, of which the caller knows that it goes on for `by` more planes.
  Array extended([[maybe_unused]] int axis, [[maybe_unused]] int by) const {
    Array array = *this;
#ifdef ANECHOIC_CHECKED
    array.bounds.hi[axis] += by;
#endif
    return array;
  }

  /// The plane at index 0 of an axis, repeated at every index.
  Array repeated(int axis) const {
    Array array = *this;
    array.stride[axis] = 0;
#ifdef ANECHOIC_CHECKED
    array.bounds = bounds.spanning(axis, 0, 1 << 30);
#endif
    return array;
  }

  /// The same accessor, of which the caller knows that it is contiguous along `Axis`.
  template <int Axis>
  Array<T, Axis> with_unit_axis() const {
#ifdef ANECHOIC_CHECKED
    return {data, offset, {stride[0], stride[1], stride[2]}, planes, bounds};
#else
    return {data, offset, {stride[0], stride[1], stride[2]}, planes};
#endif
  }
};

/// An accessor for memory whose first element is the point box.lo.
template <class T>
Array<T> strided_array(T* data, const Box& box, const std::array<std::ptrdiff_t, 3>& stride) {
  Array<T> array{};
  array.data = data;
  for (int axis = 0; axis < 3; ++axis) {
    array.stride[axis] = stride[axis];
    array.offset -= box.lo[axis] * stride[axis];
  }
#ifdef ANECHOIC_CHECKED
  array.bounds = box;
#endif
  return array;
}

/// An accessor for a box stored in C order without gaps.
template <class T>
Array<T> packed_array(T* data, const Box& box) {
  return strided_array(data, box,
                       {std::ptrdiff_t{box.extent(1)} * box.extent(2), box.extent(2), 1});
}

/// The three components of a vector field.
template <class T, int UnitAxis = no_unit_axis>
struct Vector {
  Array<T, UnitAxis> component[3];

  /// One component.
  KOKKOS_FORCEINLINE_FUNCTION const Array<T, UnitAxis>& operator[](int c) const {
    return component[c];
  }

  /// Whether all three components are contiguous along an axis.
  bool contiguous_along(int axis) const {
    return component[0].contiguous_along(axis) && component[1].contiguous_along(axis) &&
           component[2].contiguous_along(axis);
  }

  /// As Array::with_unit_axis, for all three.
  template <int Axis>
  Vector<T, Axis> with_unit_axis() const {
    return {{component[0].template with_unit_axis<Axis>(),
             component[1].template with_unit_axis<Axis>(),
             component[2].template with_unit_axis<Axis>()}};
  }
};

}  // namespace anechoic
