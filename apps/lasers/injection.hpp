// Brings lasers into the solvers: one way through a face, or whole at t = 0.
//
// Inside the face the mesh holds the total field, and outside it only what is not the laser. The
// updates next to the face read across that border, and sheets of sources supply the difference.
#pragma once

#include <anechoic/apps/lasers/beam_on_mesh.hpp>
#include <anechoic/apps/lasers/sheet.hpp>
#include <anechoic/core/maxwell.hpp>
#include <anechoic/envelope/solver.hpp>

namespace anechoic::app {

/// Called before each step is planned, with the time at its start.
using Preparation = std::function<void(Schedule&, const Execution&, double time)>;

/// Adds a term that injects until the time `until`. `profile` is that of the face's layer, if any.
template <class Real>
Preparation inject(Maxwell<Real>& solver, const Laser& laser, double until,
                   const pml::Profile& profile);
template <class Real>
Preparation inject(envelope::Solver<Real>& solver, const Laser& laser, double until);

/// Adds the pulse as it is at t = 0. E and B are curls on the mesh, so they have no divergence.
template <class Real>
void place(const Execution& execution, Maxwell<Real>& solver, const Laser& laser);
template <class Real>
void place(const Execution& execution, envelope::Solver<Real>& solver, const Laser& laser);

}  // namespace anechoic::app
