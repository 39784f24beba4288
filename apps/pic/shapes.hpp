// How a particle's charge is shared among the points of one axis. Nothing here branches.
#pragma once

#include <anechoic/apps/pic/row.hpp>
#include <cmath>

namespace anechoic::pic {

template <class Real>
KOKKOS_FORCEINLINE_FUNCTION Four<Real> with_middle(Real inner, Real outer) {
  return {inner, 1 - inner - outer, outer, 0};
}

/// The quadratic B-spline on the point before the nearest, on that and on the next.
template <class Real>
KOKKOS_FORCEINLINE_FUNCTION Four<Real> shares(Real offset) {
  const Real even = Real(0.125) + Real(0.5) * offset * offset;
  return {even - Real(0.5) * offset, Real(0.75) - offset * offset, even + Real(0.5) * offset, 0};
}

/// Along r, for mode 0. With the plain spline a uniform plasma would be 62 % too dense on the axis.
/// These shares give node j exactly the solver's volume, j or ⅛, for any regular lattice.
template <class Real>
KOKKOS_FORCEINLINE_FUNCTION Four<Real> ring_shares(Real j, Real offset) {
  const Real on_axis = j < 1 ? 1 : 0;
  const Real beyond = (offset + std::abs(offset)) / 8;
  const Real over_radius = (1 - on_axis) / (j + offset + on_axis);
  const Four<Real> plain = shares(offset);
  return with_middle(((j - 1) * plain[0] + Real(0.125) - beyond) * over_radius,
                     ((j + 1) * plain[2] - beyond) * over_radius + Real(0.75) * on_axis);
}

/// Along r, for whatever turns with θ. It is linear between the axis and the first node, so it
/// vanishes with r, and a uniform flow across the axis comes out uniform.
template <class Real>
KOKKOS_FORCEINLINE_FUNCTION Four<Real> turning_shares(Real j, Real offset) {
  const Real on_axis = j < 1 ? 1 : 0;
  const Real near_axis = j < 2 ? 1 : 0;
  const Four<Real> plain = shares(offset);
  return with_middle((1 - near_axis) * plain[0] + near_axis * (std::abs(offset) - offset) / 2,
                     (1 - on_axis) * plain[2] + on_axis * offset);
}

/// A shape on its way through one step.
template <class Real>
struct Passage {
  Four<Real> mean;
  Four<Real> change;
  Four<Real> flow;  ///< What crosses the half point after each point.

  /// The nearest node changes by `jump`, which with three points is 0. The points begin with the
  /// lower of the two shapes.
  template <int Points>
  KOKKOS_FORCEINLINE_FUNCTION static Passage of(Four<Real> before, Four<Real> after, int jump) {
    if (Points == 4 && jump < 0) before = {0, before[0], before[1], before[2]};
    if (Points == 4 && jump > 0) after = {0, after[0], after[1], after[2]};
    Passage passage{};
    ANECHOIC_UNROLL
    for (int n = 0; n < Points; ++n) {
      passage.mean.at[n] = Real(0.5) * (before[n] + after[n]);
      passage.change.at[n] = after[n] - before[n];
    }
    const Four<Real>& change = passage.change;
    passage.flow = {-change[0], Points == 4 ? change[2] + change[3] : change[2], change[3], 0};
    return passage;
  }
};

}  // namespace anechoic::pic
