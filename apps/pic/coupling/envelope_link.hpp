// Carries Φ from an envelope solver to the particles' mesh, and χ back. Both share their cuts,
// which lie clear of the faces.
#pragma once

#include <anechoic/apps/pic/storage/particle_mesh.hpp>
#include <anechoic/envelope/solver.hpp>

namespace anechoic::pic {

template <class Real>
class EnvelopeLink {
 public:
  EnvelopeLink(envelope::Solver<Real>& solver, const ParticleMesh<Real>& fields,
               const ParticleMesh<Real>& current)
      : execution_(fields.context().execution),
        solver_(solver),
        fields_(fields),
        current_(current) {}

  /// Fills the components of the fields' mesh that follow E and B, on this rank's physical nodes.
  void take_potential() const;
  /// Continues Φ to the faces of an axis, and to the nodes beyond that a particle reaches.
  void extend_potential(int axis) const;
  /// Makes a density of the χ that particles have deposited beside their current, and gives it to
  /// the solver. The mesh's ghosts have to be summed first.
  void give_susceptibility() const;

 private:
  const Execution& execution_;
  envelope::Solver<Real>& solver_;
  const ParticleMesh<Real>& fields_;
  const ParticleMesh<Real>& current_;
};

}  // namespace anechoic::pic
