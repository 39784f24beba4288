// Conducting and Silver-Müller walls.
#pragma once

#include <anechoic/core/maxwell.hpp>

namespace anechoic::detail {

/// Adds a term for each such face of the solver's domain. Buneman's wall builds on Silver-Müller's.
template <class Real>
void add_walls(Maxwell<Real>& solver);

/// Adds to the halo of E its images beyond the walls, where the stencil reads them.
template <class Real>
void plan_images(Schedule& schedule, const Domain& domain, const Vector<Real>& e);

}  // namespace anechoic::detail
