// Total-field/scattered-field injection: a known incident field enters through absorbing faces, and
// whatever differs from it leaves through them.
//
// The physical cells and their surface hold the total field, and a layer only the scattered field.
// An update that reads across that border lacks the incident field there, or has it in excess, and
// this term adds the difference. An incident field that solves the mesh's equations leaks nothing,
// but for a share of about σ dt, with the σ of the layers' first half cell, where two layers meet
// and if B is pushed in halves.
#pragma once

#include <anechoic/core/poisson.hpp>
#include <anechoic/pml/couplings.hpp>
#include <anechoic/pml/injection_plane.hpp>
#include <anechoic/pml/profile.hpp>

namespace anechoic::pml {

/// An incident field that the host computes.
struct IncidentWave {
  /// Gives one component of E, or of cB, on a box of that component's own staggered points.
  std::function<Sampler(FieldKind, int component, const Box&)> sampler;
  double frequency = 0;  ///< Of the carrier, exp(−iωt).
  /// The time between samples, at least a step. The rest should be near a cubic over a few of them.
  double time_scale = 0;
  double until = HUGE_VAL;  ///< Steps that begin at this time or later inject nothing.
};

/// An incident field that moves rigidly along a face: what add_field_of_bunch() gave at t = 0,
/// summed over the ranks. The layers hold its static part already, and the rest is injected.
struct BunchField {
  FieldAtFace at_face;
  int along;     ///< The axis of motion.
  double speed;  ///< Over c, and negative towards the low side.
};

/// Pass it to Maxwell::add. All ranks make the same calls.
template <class Real>
class Injection : public Term<Real> {
 public:
  /// Takes the solver's domain, time step and profiles. A wall needs no profile.
  Injection(Domain domain, double dt, ByFace<Profile> profiles)
      : domain_(std::move(domain)), dt_(dt), profiles_(std::move(profiles)) {}

  /// Injects a wave through one face, which has to absorb. Add it to each face that it touches.
  void add_wave(int axis, int side, const IncidentWave& wave);
  /// Samples the waves. Call it before each step, with the time at its start, or that step throws
  /// std::logic_error. A caller that queues steps in a schedule of its own passes that too.
  void prepare(const Execution& execution, double time, Schedule* queued = nullptr);

  /// Replaces the fields of bunches. They stay on the device, and need no prepare(). Throws
  /// std::invalid_argument for one that does not fill its box, or does not move along a layer.
  void set_bunches(const Execution& execution, const std::vector<BunchField>& bunches);
  /// How many cells a window has moved along x, which the fields of bunches follow.
  void set_window_offset(std::int64_t cells) { window_offset_ = cells; }

  /// Corrects B, outside the faces.
  void after_b(const Stage<Real>& stage) override { plan(stage, FieldKind::magnetic); }
  /// Corrects E, on the faces.
  void after_e(const Stage<Real>& stage) override { plan(stage, FieldKind::electric); }

 private:
  struct WavePlane {
    Coupling coupling;  ///< The first of those that `values` sums.
    double until;
    InjectionPlane<Real> values;
  };
  struct BunchPlane {
    Coupling coupling;
    BunchField bunch;
    anechoic::detail::Buffer<Real> values;
  };

  void plan(const Stage<Real>& stage, FieldKind kind) const;
  void plan_bunch(const Stage<Real>& stage, const BunchPlane& plane, const Array<Real>& target,
                  double fraction) const;

  Domain domain_;
  double dt_;
  ByFace<Profile> profiles_;
  std::vector<WavePlane> waves_;
  std::vector<BunchPlane> bunches_;
  std::int64_t window_offset_ = 0;
};

}  // namespace anechoic::pml
