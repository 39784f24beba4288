// The layers at the ends of x while a window moves.
//
// A layer's stretch is matched only while it stands still. One that moves disturbs what crosses the
// rear face, and leaves charge in the front layer, which the window then takes in. So the stretch
// along x is dropped for as long as the window moves:
// - At c nothing comes back from either end, and the layers are plain space.
// - Below c they damp at the rate σ(1 − v cos θ), which is a plain conductivity in the
//   window's frame for E and B alike. The charge that this leaves on a node is handed on ahead
//   before it enters.
#pragma once

#include <anechoic/core/maxwell.hpp>
#include <anechoic/core/window.hpp>
#include <optional>

namespace anechoic::pml {

/// Add it to a solver in a moving frame. All ranks make the same calls. Currents must not fade
/// along x while the window moves.
template <class Real>
class MovingLayers : public Term<Real> {
 public:
  /// `velocity` is the window's, over c. The solver must stay where it is, and already have its
  /// plasma. Throws std::invalid_argument unless the frame moves and the velocity is above 0.
  MovingLayers(Maxwell<Real>& solver, double velocity);

  /// The current of particles, on domain.owned(). Below c it fades with the fields.
  void set_current(const Vector<Real>& current) { current_ = current; }

  /// Whether the window moves in the steps that are planned from now on.
  void set_moving(bool moving);
  /// What set_moving() was last told.
  bool moving() const { return moving_; }
  /// The time at which the window's steady motion reached the cell where it now is.
  void set_last_shift(double time) { last_shift_ = time; }

  /// Call it once, as the window starts and with no step queued. A layer at rest piles up normal
  /// fields that stand for no charge; this replaces them by those of Gauss's law. `charge` is the
  /// density on the nodes of the front layer and its face, if there is any.
  void restore_gauss_law(const Execution& execution, const std::optional<Array<Real>>& charge = {});
  /// Call it just before each Window::plan_shift, and pass on what it returns: the flux that ends
  /// on the conductor behind the front layer, which so takes its charge along.
  std::vector<Repeated<Real>> plan_shift(Schedule& schedule);

  void before_b(const Stage<Real>& stage) override { plan_first_stage(stage, FieldKind::magnetic); }
  void before_e(const Stage<Real>& stage) override { plan_first_stage(stage, FieldKind::electric); }
  void after_b(const Stage<Real>& stage) override { plan_damping(stage, FieldKind::magnetic); }
  void after_e(const Stage<Real>& stage) override { plan_damping(stage, FieldKind::electric); }
  State<Real> state() override;

 private:
  bool damps() const { return velocity_ < 1; }
  bool has_layer(int side) const { return domain_.face(0, side).layer_cells > 0; }
  Box layer(int side) const;
  /// The points of the x component that Gauss's law can give, at any x.
  Box cross_section(FieldKind kind) const;
  Vector<Real> absorbed(FieldKind kind) const;
  void plan_first_stage(const Stage<Real>& stage, FieldKind kind) const;
  void plan_damping(const Stage<Real>& stage, FieldKind kind) const;

  Maxwell<Real>& solver_;
  Domain domain_;
  double velocity_;
  State<Real> auxiliary_;
  /// Below c, what damping has added to E and B in the front layer.
  std::vector<Field<Real>> absorbed_;
  anechoic::detail::Halo<Real> halo_of_fields_;
  anechoic::detail::Halo<Real> halo_of_absorbed_;
  std::optional<Vector<Real>> current_;
  bool moving_ = false;
  double last_shift_ = 0;
};

}  // namespace anechoic::pml
