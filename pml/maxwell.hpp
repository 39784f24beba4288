// Cartesian Maxwell solvers with layers and walls in any mix.
#pragma once

#include <anechoic/core/maxwell.hpp>
#include <anechoic/pml/profile.hpp>

namespace anechoic::pml {

/// Each face of the domain that is a layer takes its profile from `profiles`. Within a layer the
/// solver's magnetic field is the paper's H. All profiles must have the same, constant α. Throws
/// std::invalid_argument if not, for modes, for an unstable step and for a host's array that is too
/// small.
template <class Real>
Maxwell<Real> make_solver(const Domain& domain, double dt, const ByFace<Profile>& profiles,
                          const std::optional<HostFields<Real>>& host = {});

}  // namespace anechoic::pml
