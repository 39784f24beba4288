// The passes over all particles of a species.
#pragma once

#include <anechoic/apps/pic/kernels/advance.hpp>
#include <anechoic/apps/pic/kernels/deposit_only.hpp>
#include <anechoic/apps/pic/storage/container.hpp>

namespace anechoic::pic {

template <class Real>
struct ParticleSweep {
  const ParticleContainer<Real>& container;
  StepData<Real> data;
  MeshView<Real> target;  ///< What the particles add to, ghosts included.
};

/// Calls a functor of advance.hpp or deposit_only.hpp for every particle.
template <template <class, Geometry, bool> class Functor, bool Ponderomotive, class Real>
void run(const ParticleSweep<Real>& sweep);

/// The step of frozen particles while the window moves: they may change rank, or drop out.
template <class Real>
void leave_behind(const ParticleSweep<Real>& sweep);

/// Call it once before any sweep, so that none allocates.
void prepare_sweeps(const Execution& execution);

}  // namespace anechoic::pic
