// Brings lasers into the solvers: one way through faces, or whole at t = 0.
//
// Inside the faces the mesh holds the total field, and outside them only what is not the laser. The
// updates next to the face read across that border, and sheets of sources supply the difference.
#pragma once

#include <anechoic/apps/lasers/beam.hpp>
#include <anechoic/apps/lasers/sheet.hpp>
#include <anechoic/core/maxwell.hpp>
#include <anechoic/envelope/solver.hpp>

namespace anechoic::app {

/// Called before each step is planned, with the time at its start.
using Preparation = std::function<void(Schedule&, const Execution&, double time)>;

std::shared_ptr<const Beam> beam_in(const Domain& domain, Dispersion::Of equation, double dt,
                                    const Laser& laser);

/// Σ weight · sampler(time + delay)
struct Tap {
  Sampler sampler;
  Signal weight;
  double delay = 0;
};
Sampler sum_of(std::vector<Tap> taps);

/// A placed pulse, with its images if its own axis is periodic.
std::vector<Signal> placed_values(const Beam& beam, const Laser& laser, const Domain& domain,
                                  const BeamPart& part, Lattice lattice, double time);

/// Adds a term that injects until the time `until`. `profiles` are those of the layers.
template <class Real>
Preparation inject(Maxwell<Real>& solver, const Laser& laser, double until,
                   const ByFace<pml::Profile>& profiles);
template <class Real>
Preparation inject(envelope::Solver<Real>& solver, const Laser& laser, double until);

/// Adds the pulse as it is at t = 0. E and B are curls on the mesh, so they have no divergence.
template <class Real>
void place(const Execution& execution, Maxwell<Real>& solver, const Laser& laser);
template <class Real>
void place(const Execution& execution, envelope::Solver<Real>& solver, const Laser& laser);

}  // namespace anechoic::app
