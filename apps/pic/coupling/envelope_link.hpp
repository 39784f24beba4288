// Carries Φ from an envelope solver to the particles' mesh, and χ back. Both share their cuts,
// which lie clear of the faces.
#pragma once

#include <anechoic/apps/pic/storage/particle_mesh.hpp>
#include <anechoic/envelope/solver.hpp>

namespace anechoic::pic {

/// Fills the components that follow E and B, on this rank's physical nodes.
template <class Real>
void take_potential(const Execution& execution, envelope::Solver<Real>& solver,
                    const ParticleMesh<Real>& fields);

/// Gives those components the faces of an axis, and the nodes beyond that a particle reaches.
template <class Real>
void extend_potential(const Execution& execution, const Domain& of_envelope,
                      const ParticleMesh<Real>& fields, int axis);

/// Makes a density of the χ that particles have deposited beside their current, and gives it to the
/// solver. The mesh's margin has to be folded.
template <class Real>
void give_susceptibility(const Execution& execution, const ParticleMesh<Real>& current,
                         envelope::Solver<Real>& solver);

}  // namespace anechoic::pic
