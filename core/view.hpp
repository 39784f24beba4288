// Fields as Kokkos Views, for a host's own kernels and for Kokkos's algorithms.
#pragma once

#include <anechoic/core/field.hpp>
#include <stdexcept>

namespace anechoic {

/// Indexed (x, y, z) or (x, r, plane). It does not own its memory.
template <class Real>
using FieldView =
    Kokkos::View<Real***, Kokkos::LayoutStride, Memory, Kokkos::MemoryTraits<Kokkos::Unmanaged>>;

/// A part of a field, whose point `box.lo` is the View's (0, 0, 0). It is valid while the field
/// lives, and until a window moves. Throws std::out_of_range unless the box lies within
/// field.owned(), and std::invalid_argument for a host's field with HostArray::planes.
template <class Real>
FieldView<Real> view_of(const Field<Real>& field, const Box& box) {
  if (box.empty()) return {};
  if (!(intersection(box, field.owned()) == box))
    throw std::out_of_range("a View of " + field.name() + " has to lie within this rank's part");
  const Array<Real>& array = field.array();
  if (array.planes != nullptr)
    throw std::invalid_argument("the planes of " + field.name() +
                                " lie apart; use your own arrays");
  Real* first = detail::as_real_address(array.data) + array.offset;
  for (int axis = 0; axis < 3; ++axis) first += box.lo[axis] * array.stride[axis];
  return FieldView<Real>(
      first, Kokkos::LayoutStride(box.extent(0), array.stride[0], box.extent(1), array.stride[1],
                                  box.extent(2), array.stride[2]));
}

/// All of this rank's part of a field, layers included. It begins at field.owned().lo.
template <class Real>
FieldView<Real> view_of(const Field<Real>& field) {
  return view_of(field, field.owned());
}

}  // namespace anechoic
