// From an index of the domain to a depth in a layer.
#pragma once

#include <anechoic/core/domain.hpp>
#include <anechoic/pml/profile.hpp>

namespace anechoic::pml::detail {

/// The stretch along an axis at a position counted in cells: whole on nodes, else on half points.
inline Stretch stretch_along(const Domain& domain, const ByFace<Profile>& profiles, int axis,
                             double position) {
  const int side = position < 0 ? low : high;
  const double depth = side == low ? -position : position - domain.grid().cells[axis];
  return stretch_at_depth(profiles[axis][side], depth, domain.face(axis, side).layer_cells);
}

}  // namespace anechoic::pml::detail
