// Gauss's law by finite volumes: the flux of E out of each node's cell is the charge in it.
//
// Behind an open face the layer's cells stand for ever larger ones, up to a conductor far away.
// With sizes that grow by a fixed ratio, and the nodes' sizes the geometric means of the half
// points', a few of them act like all of space.
#pragma once

#include <anechoic/core/detail/poisson/conjugate_gradients.hpp>

namespace anechoic::detail {

class PoissonCells {
 public:
  /// For a charge that moves along an axis with this momentum γv.
  PoissonCells(const Domain& domain, bool open, int along, double momentum);

  /// The factor of the second derivative along an axis: 1/γ² along the motion.
  double weight(int axis) const { return weights_[axis]; }
  /// Whether derivatives across x act on the 1-2-1 average of the potential, as ndfx has it.
  bool averaged() const { return averaged_; }

  /// The nodes on which Gauss's law is to hold.
  const Box& inside() const { return inside_; }
  /// Those, and the ones on and behind open faces.
  const Box& unknowns() const { return unknowns_; }
  bool all_periodic() const { return all_periodic_; }

  /// Higher modes vanish on the axis.
  bool pinned(const Index& p) const { return grid_.cylindrical() && p[1] == 0 && p[2] > 0; }

  double volume(const Index& p) const;
  /// Of the face between p and the next node along an axis, over the spacing.
  double area(const Index& p, int axis) const;

  /// (1/r) ∂θ
  template <class Values>
  double round_axis(const Values& f, const Index& p) const {
    if (!grid_.cylindrical() || p[2] == 0 || p[1] == 0) return 0;
    const int sign = p[2] % 2 == 1 ? 1 : -1;
    return sign * mode_over_radius(p) * f(p.moved(2, sign));
  }

  std::vector<StencilSystem::Entry> row(const Index& p) const;
  /// The rows of a box of unknowns, without their couplings to any others.
  SeparableMatrix separable(const Box& box) const;

 private:
  /// Places, sizes and radii are in cells.
  double size_at(int axis, double place) const;
  double radius_at(double place) const;
  double mode_over_radius(const Index& p) const;
  /// The factors of a box along an axis of space, for one plane of the modes.
  AxisMatrix along(const Box& box, int axis, int plane) const;

  Grid grid_;
  std::array<double, 3> weights_{1, 1, 1};
  bool averaged_;
  Box inside_;
  Box unknowns_;
  ByFace<double> growth_{};  ///< The logarithm of the ratio.
  Axes periodic_ = 0;
  bool all_periodic_ = true;
};

}  // namespace anechoic::detail
