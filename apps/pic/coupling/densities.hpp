// From what particles have deposited to a density of charge or current.
#pragma once

#include <anechoic/apps/pic/storage/particle_mesh.hpp>

namespace anechoic::pic {

/// Adds up the ranks' deposits, smooths them, and with modes divides by the solver's volumes and
/// areas. A mesh of one component is a charge, and any other begins with a current; both are
/// smoothed so that they still obey continuity. `spare` is overwritten. Collective.
template <class Real>
void make_density(const ParticleMesh<Real>& deposit, const ParticleMesh<Real>& spare);

}  // namespace anechoic::pic
