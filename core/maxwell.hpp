// Maxwell's equations by leapfrog: ∂t B = −curl E, ∂t E = curl B − J.
//
// The solver owns the fields and their halos. A Medium supplies the geometry's curl and its layers,
// and each Term adds something local: a wall, a current, a plasma.
#pragma once

#include <anechoic/core/detail/halo/halo.hpp>
#include <anechoic/core/field.hpp>
#include <anechoic/core/interpolation.hpp>
#include <anechoic/core/schedule.hpp>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

namespace anechoic {

/// A push of B may be taken whole, or in two halves that add up to it. The first half leaves B at
/// the time of E, and both see the same E.
enum class Push { whole, first_half, second_half };

namespace detail {
template <class Real>
class Medium;
}

/// What a medium or a term works on.
template <class Real>
struct Stage {
  Schedule& schedule;
  Vector<Real> e;
  Vector<Real> b;
  Box box;
  double time;  ///< The middle of the push.
  double dt;    ///< The length of the push.
  double light_speed;
  const detail::Medium<Real>* medium = nullptr;
  Push push = Push::whole;
};

/// Terms nest around the update of E: the first one added is the first before and the last after.
template <class Real>
class Term {
 public:
  virtual ~Term() = default;
  /// Once, with the fields at t = 0 and dt the step back to where B begins.
  virtual void start(const Stage<Real>& /*stage*/) {}
  /// Adds kernels to the stage's schedule, ahead of the update of B.
  virtual void before_b(const Stage<Real>& /*stage*/) {}
  /// Adds kernels after the update of B.
  virtual void after_b(const Stage<Real>& /*stage*/) {}
  /// Adds kernels ahead of the update of E.
  virtual void before_e(const Stage<Real>& /*stage*/) {}
  /// Adds kernels after the update of E.
  virtual void after_e(const Stage<Real>& /*stage*/) {}
  /// Imposes on fields that were set from outside what the other calls maintain.
  virtual void constrain(const Stage<Real>& /*stage*/) {}
  /// Its own fields, which checkpoints save and a window moves.
  virtual State<Real> state() { return {}; }
};

namespace detail {

template <class Real>
class Medium {
 public:
  virtual ~Medium() = default;

  virtual void plan_b(const Stage<Real>& stage, Push push) const = 0;
  virtual void plan_e(const Stage<Real>& stage) const = 0;
  /// B −= stage.dt curl E, as in vacuum and for any dt.
  virtual void plan_vacuum_b(const Stage<Real>& stage) const = 0;
  /// E += stage.dt curl B, as in vacuum and for any dt.
  virtual void plan_vacuum_e(const Stage<Real>& stage) const = 0;
  /// After plan_e: what a current on a box would have added, had it entered with the curl.
  virtual void plan_current(const Stage<Real>& stage, const Vector<Real>& current,
                            const Box& box) const = 0;
  /// The same after plan_b, for a magnetic current: ∂t B = −curl E − current. Only layers take one.
  virtual void plan_magnetic_current(const Stage<Real>& /*stage*/, const Vector<Real>& /*current*/,
                                     const Box& /*box*/) const {}
  /// Reads this rank's points, with B pushed by stage.dt.
  virtual void gather(const Execution& execution, const Stage<Real>& stage,
                      const Gathering& gathering) const = 0;
  virtual State<Real> state() { return {}; }
  /// See Maxwell::stretch_x().
  virtual void stretch_x(bool /*stretched*/) {}
};

}  // namespace detail

/// After n steps it holds E at t = n dt and B half a step earlier.
template <class Real>
class Maxwell {
 public:
  /// For the factories make_yee_solver, pml::make_solver and am_modes::make_solver, which add the
  /// walls. Throws std::invalid_argument unless 0 < dt <= the stencil's limit.
  Maxwell(const Domain& domain, double dt, std::unique_ptr<detail::Medium<Real>> medium,
          const std::optional<HostFields<Real>>& host);

  /// Adds a term to all later steps.
  void add(std::shared_ptr<Term<Real>> term) { terms_.push_back(std::move(term)); }

  /// The domain that the solver was made for.
  const Domain& domain() const { return domain_; }
  /// The time step.
  double dt() const { return dt_; }
  /// How many pushes of E it has taken.
  std::int64_t steps_done() const { return steps_done_; }
  /// For restarts, once state() has been restored.
  void set_steps_done(std::int64_t steps) { steps_done_ = steps; }

  /// One component, on all of domain().global().
  Field<Real>& field(FieldKind kind, int component) {
    return fields_[(kind == FieldKind::electric ? 0 : 3) + component];
  }
  /// The accessors of all three components.
  Vector<Real> arrays(FieldKind kind) const;
  /// E, B and then auxiliary_state().
  State<Real> state();
  /// The state without E and B, for hosts that save those themselves.
  State<Real> auxiliary_state();

  /// Adds the curl of a potential to a field, which so gains no divergence. The potential lies
  /// where the other field does, with its rows contiguous, on `box` and the stencil's ghosts.
  void add_curl(const Execution& execution, FieldKind kind, const Vector<Real>& potential,
                const Box& box);

  /// Call once after writing E and B, both at t = 0: imposes the walls and takes B back by dt/2.
  void start(const Execution& execution);

  /// In a moving frame, false makes the layers at the ends of x plain space for the steps that are
  /// planned from now on, and true makes them layers again. pml::MovingLayers calls it.
  void stretch_x(bool stretched) { medium_->stretch_x(stretched); }

  /// Chooses how a CPU fuses the steps of step().
  void set_sweep(const Sweep& sweep) { schedule_.set_sweep(sweep); }

  /// On a CPU, several steps in one call are faster than the same steps one by one.
  void step(const Execution& execution, int count = 1);
  /// Pushes B alone, without waiting. All ranks call it.
  void advance_b(const Execution& execution, Push push = Push::whole);
  /// Pushes E alone, which ends the step. All ranks call it.
  void advance_e(const Execution& execution);

  /// Queues a step, for callers that add passes of their own.
  void plan_step(Schedule& schedule);
  /// Queues a push of B.
  void plan_b(Schedule& schedule, Push push);
  /// Queues a push of E, which ends the step.
  void plan_e(Schedule& schedule);

  /// Fills the ghosts of E. All ranks call it before centre_b() or gather().
  void refresh_ghosts(const Execution& execution);
  /// Fills the ghosts of B that the push of E reads: one below the box, across each component.
  void refresh_ghosts_of_b(const Execution& execution);
  /// Writes B at the time of E into `out`, on a part of this rank's physical cells.
  void centre_b(const Execution& execution, const Box& box, const Vector<Real>& out);
  /// Writes this rank's share of (Ex, Ey, Ez, Bx, By, Bz) at each point, in one launch and without
  /// waiting. The shares of all ranks add up to the fields, at the time of E.
  void gather(const Execution& execution, const Gathering& gathering);

 private:
  Stage<Real> stage(Schedule& schedule, double steps_ahead, double dt) const;
  /// Begins a pass that finds the ghosts of E filled.
  void begin_pass_on_e(Schedule& schedule) const;

  Domain domain_;
  double dt_;
  double light_speed_;
  std::vector<Box> parts_;  ///< What this solver advances.
  std::unique_ptr<detail::Medium<Real>> medium_;
  std::vector<Field<Real>> fields_;
  detail::Halo<Real> e_halo_;
  detail::Halo<Real> b_halo_;
  std::vector<std::shared_ptr<Term<Real>>> terms_;
  Schedule schedule_;
  std::int64_t steps_done_ = 0;
};

}  // namespace anechoic
