// How a particle's charge is shared among the points of one axis.
#pragma once

#include <anechoic/apps/pic/row.hpp>

namespace anechoic::pic {

/// The quadratic B-spline on the point before the nearest, on that and on the next.
template <class Real>
KOKKOS_FORCEINLINE_FUNCTION Row<Real> shares(Real offset) {
  return Row<Real>{0.125, 0.75, 0.125, 0} +
         offset * (Row<Real>{-0.5, 0, 0.5, 0} + offset * Row<Real>{0.5, -1, 0.5, 0});
}

/// Along r, for mode 0. With the plain spline a uniform plasma would be 62 % too dense on the axis.
/// These shares give node j exactly the solver's volume, j or ⅛, for any regular lattice.
template <class Real>
KOKKOS_FORCEINLINE_FUNCTION Row<Real> ring_shares(int node, Real offset) {
  const auto j = static_cast<Real>(node);
  const Real beyond = offset > 0 ? offset : 0;
  const Real over_radius = 1 / (node > 0 ? j + offset : 1);
  const Row<Real> plain = shares(offset);
  const Real inner = node > 0 ? ((j - 1) * plain[0] + Real(0.125) - beyond / 4) * over_radius : 0;
  const Real outer = node > 0 ? ((j + 1) * plain[2] - beyond / 4) * over_radius : Real(0.75);
  return Row<Real>{inner, 1 - inner - outer, outer, 0};
}

/// Along r, for whatever turns with θ. It is linear between the axis and the first node, so it
/// vanishes with r, and a uniform flow across the axis comes out uniform.
template <class Real>
KOKKOS_FORCEINLINE_FUNCTION Row<Real> turning_shares(int node, Real offset) {
  const Row<Real> plain = shares(offset);
  if (node > 1) return plain;
  const Real inner = node == 1 && offset < 0 ? -offset : 0;
  const Real outer = node == 1 ? plain[2] : offset;
  return Row<Real>{inner, 1 - inner - outer, outer, 0};
}

/// A shape on its way through one step, on four points.
template <class Real>
struct Passage {
  Row<Real> mean;
  Row<Real> change;
  Row<Real> flow;  ///< What crosses the half point after each.

  /// For a particle that keeps its nearest node.
  KOKKOS_FORCEINLINE_FUNCTION static Passage within(const Row<Real>& before,
                                                    const Row<Real>& after) {
    const Row<Real> change = after - before;
    return {Real(0.5) * (before + after), change, Row<Real>{-change[0], change[2], 0, 0}};
  }

  /// For one whose nearest node changes by `jump`. The points begin with the lower of the shapes.
  KOKKOS_FORCEINLINE_FUNCTION static Passage across(Row<Real> before, Row<Real> after, int jump) {
    if (jump < 0) before = Row<Real>{0, before[0], before[1], before[2]};
    if (jump > 0) after = Row<Real>{0, after[0], after[1], after[2]};
    const Row<Real> change = after - before;
    return {Real(0.5) * (before + after), change,
            Row<Real>{-change[0], change[2] + change[3], change[3], 0}};
  }
};

}  // namespace anechoic::pic
