// Cartesian Maxwell solvers with walls only. <anechoic/pml/maxwell.hpp> adds layers.
#pragma once

#include <anechoic/core/maxwell.hpp>

namespace anechoic {

/// Yee's longest stable step in vacuum.
double yee_time_step_limit(const Grid& grid);

/// On its own arrays, or on a host's. Throws std::invalid_argument for a domain with layers, modes
/// or another stencil, and for an unstable step.
template <class Real>
Maxwell<Real> make_yee_solver(const Domain& domain, double dt,
                              const std::optional<HostFields<Real>>& host = {});

}  // namespace anechoic
