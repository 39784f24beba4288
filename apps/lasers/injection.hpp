// Brings lasers into the solvers: through faces, as pml/injection.hpp explains, or whole at t = 0.
#pragma once

#include <anechoic/apps/lasers/beam.hpp>
#include <anechoic/core/maxwell.hpp>
#include <anechoic/envelope/solver.hpp>

namespace anechoic::app {

/// Called before each step is planned, with the time at its start.
using Preparation = std::function<void(Schedule&, const Execution&, double time)>;

/// The laser as the mesh of a solver carries it.
std::shared_ptr<const Beam> beam_in(const Domain& domain, Dispersion::Of equation, double dt,
                                    const Laser& laser);

/// The axis and the side of each face through which a laser enters a domain.
std::vector<std::array<int, 2>> entry_faces(const Laser& laser, const Domain& domain);

/// A placed pulse, with its images if its own axis is periodic.
std::vector<Complex> placed_values(const Beam& beam, const Laser& laser, const Domain& domain,
                                   const BeamComponent& part, MeshPoints points, double time);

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
