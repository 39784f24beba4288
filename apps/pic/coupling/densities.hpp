// From what particles have deposited to a density of charge or current.
#pragma once

#include <anechoic/apps/pic/storage/particle_mesh.hpp>

namespace anechoic::pic {

/// Adds up the ranks' deposits, smooths them, and with modes divides by the solver's volumes and
/// areas. A mesh of one component is a charge, and any other begins with a current; both are
/// smoothed so that they still obey continuity. `spare` is overwritten. Collective.
template <class Real>
void make_density(const ParticleMesh<Real>& deposit, const ParticleMesh<Real>& spare);

/// One pass of that smoothing for a current on a box, whose ghosts along the axis are filled.
template <class Real>
void smooth_current(const Vector<Real>& current, const Box& box, int axis,
                    const ParticleMesh<Real>& spare);

/// Plans that division for a current on a box.
template <class Real>
void plan_current_over_rings(Schedule& schedule, const Vector<Real>& current, const Box& box);

}  // namespace anechoic::pic
