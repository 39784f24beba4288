// Where the layers lie in the index space of a domain.
#pragma once

#include <anechoic/core/detail/memory/storage.hpp>
#include <anechoic/core/field.hpp>
#include <anechoic/pml/profile.hpp>

namespace anechoic::pml::detail {

/// The stretch along an axis at a position counted in cells: whole on nodes, else on half points.
inline Stretch stretch_along(const Domain& domain, const ByFace<Profile>& profiles, int axis,
                             double position) {
  const int side = position < 0 ? low : high;
  const double depth = side == low ? -position : position - domain.grid().cells[axis];
  return stretch_at_depth(profiles[axis][side], depth, domain.face(axis, side).layer_cells);
}

/// The α of all layers. Throws std::invalid_argument if it is not the same throughout.
double common_alpha(const Domain& domain, const ByFace<Profile>& profiles);

/// A box in the layers, and the name of its face.
struct Slab {
  Box box;
  std::string name;
};

/// Disjoint boxes that cover the layers. Those of the sides run the whole length of x, so that a
/// window carries their contents along.
std::vector<Slab> layer_slabs(const Domain& domain);

/// The support of a field that only the layers of some axes need. In a window, what leaves the
/// front layer crosses a few idle planes before its memory serves the rear one, so that a sweep can
/// work on the two at different steps.
inline Support layer_support(const Domain& domain, const Box& interior, Axes axes) {
  Support support{domain.global(), false, axes, interior};
  if (domain.frame() == Frame::moving && domain.face(0, low).layer_cells > 0) {
    support.gap.lo[0] = std::min(interior.lo[0] + anechoic::detail::shifts_a_sweep, interior.hi[0]);
  }
  return support;
}

}  // namespace anechoic::pml::detail
