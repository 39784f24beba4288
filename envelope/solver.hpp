// The laser envelope Ã, with A = Re[Ã exp(ik0 (x − t))] and k0 = ω0 = 1:
//   ∂t²Ã − 2iω0 ∂tÃ = ∇²Ã + 2ik0 ∂xÃ − χÃ
// Ã lives on the nodes. In azimuthal geometry it is symmetric about the axis.
#pragma once

#include <anechoic/core/detail/halo/halo.hpp>
#include <anechoic/core/schedule.hpp>
#include <anechoic/envelope/complex_array.hpp>
#include <anechoic/envelope/scheme.hpp>
#include <anechoic/pml/profile.hpp>
#include <memory>
#include <optional>
#include <vector>

namespace anechoic::envelope {

struct Options {
  ByFace<pml::Profile> profiles;
  Scheme scheme = Scheme::staggered;
  /// If given, the solver has a field χ, which must stay between 0 and this.
  std::optional<double> max_susceptibility;
};

/// A host's own arrays. Ã may have any scale, but lengths are in c/ω0.
template <class Real>
struct HostEnvelope {
  /// Real and imaginary parts at even steps, and at odd ones.
  std::array<std::array<HostArray<Real>, 2>, 2> levels;
  /// It needs no ghosts, except two along x with ndfx, as the levels then do.
  /// Options::max_susceptibility is its bound.
  std::optional<HostArray<Real>> susceptibility{};
  Depth depth = Depth::everything;
};

/// What a term works on.
template <class Real>
struct Stage {
  Schedule& schedule;
  ComplexArray<Real> now;
  ComplexArray<Real> next;  ///< The level before `now`, until the update overwrites it.
  Array<Real> susceptibility;
  double time;  ///< The time of the level `now`.
  double dt;
  int level = 0;  ///< 0 at even steps, and 1 at odd ones.
  /// In a radial layer G = r̃A is what is advanced, and A follows from it.
  ComplexArray<Real> radial_now{};
  ComplexArray<Real> radial_next{};
};

/// Something local that happens in every step: a source, a plasma, a diagnostic.
template <class Real>
class Term {
 public:
  virtual ~Term() = default;
  /// Adds kernels to the stage's schedule, ahead of the update.
  virtual void before(const Stage<Real>& /*stage*/) {}
  /// Adds kernels after the update.
  virtual void after(const Stage<Real>& /*stage*/) {}
  /// Its own fields, which checkpoints save and a window moves.
  virtual State<Real> state() { return {}; }
  /// Its own fields whose neighbours it reads in a step at this level. They need ghosts.
  virtual State<Real> read_across(int /*level*/) { return {}; }
};

namespace detail {

inline bool filters(const Domain& domain) { return domain.stencil().kind() == Stencil::ndfx; }
inline Width ghosts_of(const Domain& domain) { return {filters(domain) ? 2 : 1, 1, 1}; }

template <class Real>
class Medium {
 public:
  using HaloItems = std::vector<typename anechoic::detail::Halo<Real>::Item>;

  virtual ~Medium() = default;
  /// `level` is 0 or 1, and tells which of two time levels is the newer.
  virtual void plan_step(const Stage<Real>& stage, int level, const Box& part) const = 0;
  /// With ndfx a step has two passes, and the first leaves ∇⊥²Ã in a field. Else that is null.
  virtual void plan_transverse_laplacian(const Stage<Real>& stage, int level) const = 0;
  virtual const ComplexField<Real>* transverse_laplacian() const = 0;
  virtual Box interior() const = 0;
  virtual void plan_start(const Stage<Real>& stage, int level) const = 0;
  virtual void add_radial_arrays(Stage<Real>& stage) const = 0;
  virtual HaloItems halo_items(int level) const = 0;
  virtual State<Real> state() = 0;
};

/// For one geometry and scheme. It is slow to compile, so CMake gives each instance its own unit.
template <class Real, Geometry Space, class Transverse>
std::unique_ptr<Medium<Real>> make_layered(const Domain& domain, double dt,
                                           const ByFace<pml::Profile>& profiles);

template <class Real>
std::unique_ptr<Medium<Real>> make_medium(const Domain& domain, double dt, const Options& options);

}  // namespace detail

/// Faces may be layers, periodic, or conductors, which reflect with Ã = 0. The domain's stencil is
/// Stencil::yee for centred differences, or Stencil::ndfx for light that goes along +x.
template <class Real>
class Solver {
 public:
  /// Throws std::invalid_argument for settings that are known to grow.
  Solver(const Domain& domain, double dt, const Options& options = {},
         const std::optional<HostEnvelope<Real>>& host = {});

  /// Adds a term to all later steps.
  void add(std::shared_ptr<Term<Real>> term);

  /// The domain that the solver was made for.
  const Domain& domain() const { return domain_; }
  /// The time step.
  double dt() const { return dt_; }
  /// How many steps it has taken.
  std::int64_t steps_done() const { return steps_done_; }
  /// For restarts, once state() has been restored.
  void set_steps_done(std::int64_t steps) { steps_done_ = steps; }

  /// Ã at t = steps_done() dt, and one step earlier. The two trade places with every step.
  ComplexField<Real>& current() { return levels_[level()]; }
  /// Ã one step before current().
  ComplexField<Real>& previous() { return levels_[1 - level()]; }
  /// χ, on the layers too. A host may change it between any two steps. Throws std::logic_error
  /// without Options::max_susceptibility.
  Field<Real>& susceptibility();
  /// Both levels, the even one first, and then auxiliary_state().
  State<Real> state();
  /// The state without Ã, for hosts that save it themselves.
  State<Real> auxiliary_state();
  /// The nodes that a host advances itself under Depth::layers_only. Those on a face are the
  /// layer's.
  Box interior() const { return medium_->interior(); }

  /// Call once after writing both levels: imposes the walls and prepares the layers.
  void start(const Execution& execution);

  /// Chooses how a CPU fuses the steps of step().
  void set_sweep(const Sweep& sweep) { schedule_.set_sweep(sweep); }
  /// Launches steps, without waiting. All ranks call it.
  void step(const Execution& execution, int count = 1);
  /// Queues a step, for callers that add passes of their own.
  void plan_step(Schedule& schedule);

  /// Fills the ghosts of current(), which gradients need. All ranks call it.
  void refresh_ghosts(const Execution& execution);

 private:
  int level() const { return static_cast<int>(steps_done_ % 2); }
  Stage<Real> stage(Schedule& schedule);
  void make_halos();

  Domain domain_;
  double dt_;
  std::unique_ptr<detail::Medium<Real>> medium_;
  std::vector<Box> parts_;  ///< What this solver advances.
  std::vector<ComplexField<Real>> levels_;
  std::vector<anechoic::detail::Halo<Real>> halos_;
  /// With ndfx, for the second pass of a step, which reads two points along x.
  std::vector<anechoic::detail::Halo<Real>> filter_halos_;
  std::unique_ptr<Field<Real>> susceptibility_;
  anechoic::detail::Buffer<Real> zeros_;
  std::vector<std::shared_ptr<Term<Real>>> terms_;
  Schedule schedule_;
  std::int64_t steps_done_ = 0;
};

}  // namespace anechoic::envelope
