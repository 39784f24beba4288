// Maxwell's equations in azimuthal modes, F = Re Σ Fᵐ exp(−imθ), on the axes (x, r).
//
// Components are (x, r, θ). Axis 2 of each field runs over real planes: see plane_of().
#pragma once

#include <anechoic/am_modes/planes.hpp>
#include <anechoic/core/maxwell.hpp>
#include <anechoic/pml/profile.hpp>

namespace anechoic::am_modes {

/// Yee's longest stable step in vacuum. It falls as the highest mode rises.
double time_step_limit(const Grid& grid);

/// Each face of the domain that is a layer takes its profile from `profiles`. Throws
/// std::invalid_argument for a Cartesian domain, and otherwise as pml::make_solver does.
template <class Real>
Maxwell<Real> make_solver(const Domain& domain, double dt,
                          const ByFace<pml::Profile>& profiles = {},
                          const std::optional<HostFields<Real>>& host = {});

}  // namespace anechoic::am_modes
