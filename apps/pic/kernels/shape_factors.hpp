// How a particle's charge is shared among the points of one axis.
#pragma once

#include <anechoic/apps/pic/storage/row.hpp>
#include <anechoic/core/domain.hpp>
#include <cmath>

namespace anechoic::pic {

/// Three shape factors that sum to 1.
template <class Real>
KOKKOS_FORCEINLINE_FUNCTION Four<Real> with_middle(Real inner, Real outer) {
  return {inner, 1 - inner - outer, outer, 0};
}

/// The quadratic B-spline on the point before the nearest, on that and on the next.
template <class Real>
KOKKOS_FORCEINLINE_FUNCTION Four<Real> shape_factors(Real offset) {
  const Real even = Real(0.125) + Real(0.5) * offset * offset;
  return {even - Real(0.5) * offset, Real(0.75) - offset * offset, even + Real(0.5) * offset, 0};
}

/// The volume of a node's ring, over 2π and in cells.
template <class Real>
KOKKOS_FORCEINLINE_FUNCTION Real ring_volume(int node) {
  const auto radius = static_cast<Real>(node);
  return radius > 0 ? radius : Real(0.125);
}

/// The shape factors along r for mode 0, about node j. With the plain spline a uniform plasma would
/// be 62 % too dense on the axis. These give node j exactly the solver's volume, j or ⅛, for any
/// regular lattice. They are j S(j − r)/r, less a flow inwards that fills the axis. They have kinks
/// only on nodes, where no lattice has a particle.
template <class Real>
KOKKOS_FORCEINLINE_FUNCTION Four<Real> ring_shape_factors(Real j, Real offset) {
  const Real on_axis = j < 1 ? 1 : 0;
  const Real along = offset + Real(0.5);
  const Real rising = along * along * (3 - 2 * along) / 8;
  const Real to_edge = Real(0.5) - (j < 2 && offset < 0 ? 0 : std::abs(offset));
  const Real inwards = to_edge * to_edge / 2 + (j < 2 ? 0 : Real(0.125) - rising);
  const Real over_radius = (1 - on_axis) / (j + offset + on_axis);
  const Four<Real> plain = shape_factors(offset);
  return with_middle(((j - 1) * plain[0] + inwards) * over_radius,
                     ((j + 1) * plain[2] - rising) * over_radius + on_axis * (1 + offset) / 2);
}

/// The shape factors along r for Jθ and the modes above 0. They are linear between the axis and the
/// first node, so they vanish with r, and a uniform flow across the axis comes out uniform.
template <class Real>
KOKKOS_FORCEINLINE_FUNCTION Four<Real> mode_shape_factors(Real j, Real offset) {
  const Real on_axis = j < 1 ? 1 : 0;
  const Real near_axis = j < 2 ? 1 : 0;
  const Four<Real> plain = shape_factors(offset);
  return with_middle((1 - near_axis) * plain[0] + near_axis * (std::abs(offset) - offset) / 2,
                     (1 - on_axis) * plain[2] + on_axis * offset);
}

/// The nodes where layers begin. A shape that is nearest to one is linear, so that a particle
/// inside deposits nothing in the layer, and a plasma's current is whole right up to the face.
struct FaceNodes {
  static constexpr int none = -(1 << 30);
  int node[3][2];

  template <class Real>
  KOKKOS_FORCEINLINE_FUNCTION Four<Real> operator()(int axis, int nearest,
                                                    const Four<Real>& shape) const {
    if (nearest != node[axis][0] && nearest != node[axis][1]) return shape;
    const Real both = shape[0] < shape[2] ? shape[0] : shape[2];
    return with_middle(shape[0] - both, shape[2] - both);
  }
};

/// There are no such nodes unless `wanted`: a beam that crosses a face is better off with one
/// shape. None along x in a window either, where a shift would change a shape without a current.
inline FaceNodes face_nodes(const Domain& domain, bool wanted) {
  FaceNodes faces{};
  for (int axis = 0; axis < 3; ++axis) {
    for (const int side : {low, high}) {
      const bool begins = wanted && domain.face(axis, side).layer_cells > 0 &&
                          (axis > 0 || domain.frame() == Frame::fixed);
      faces.node[axis][side] = !begins ? FaceNodes::none : side * domain.grid().cells[axis];
    }
  }
  return faces;
}

/// Esirkepov's weights along one axis: the mean of the shape factors over a step, and their change.
template <class Real>
struct EsirkepovWeights {
  Four<Real> mean;
  Four<Real> change;
  Four<Real> flow;  ///< What crosses the half point after each point.

  /// The nearest node changes by `jump`, which with three points is 0. The points begin with the
  /// lower of the two shapes.
  template <int Points>
  KOKKOS_FORCEINLINE_FUNCTION static EsirkepovWeights of(Four<Real> before, Four<Real> after,
                                                         int jump) {
    if (Points == 4 && jump < 0) before = {0, before[0], before[1], before[2]};
    if (Points == 4 && jump > 0) after = {0, after[0], after[1], after[2]};
    // GCC does not vectorise a loop that clears the whole result first.
    const auto mean = [&](int n) { return n < Points ? Real(0.5) * (before[n] + after[n]) : 0; };
    const auto change = [&](int n) { return n < Points ? after[n] - before[n] : 0; };
    return {{mean(0), mean(1), mean(2), mean(3)},
            {change(0), change(1), change(2), change(3)},
            {-change(0), Points == 4 ? change(2) + change(3) : change(2), change(3), 0}};
  }
};

}  // namespace anechoic::pic
