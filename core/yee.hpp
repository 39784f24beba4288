// Cartesian Maxwell solvers with walls only. <anechoic/pml/maxwell.hpp> adds layers.
#pragma once

#include <anechoic/core/maxwell.hpp>

namespace anechoic {

double yee_time_step_limit(const Grid& grid);

template <class Real>
Maxwell<Real> make_yee_solver(const Domain& domain, double dt,
                              const std::optional<HostFields<Real>>& host = {});

}  // namespace anechoic
