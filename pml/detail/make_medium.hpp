// The layers of a Maxwell solver, for any curl, without their kernels in sight.
#pragma once

#include <anechoic/core/detail/yee/hosting.hpp>
#include <anechoic/core/maxwell.hpp>
#include <anechoic/pml/profile.hpp>

namespace anechoic::pml::detail {

/// The stretch of a direction at a position, in cells, on the axis along which it varies.
using StretchField = std::function<Stretch(int direction, double position)>;

template <class Curl>
using MediumOf = std::unique_ptr<anechoic::detail::Medium<typename Curl::Value>>;

/// It is slow to compile, so anechoic_layers_for() in CMake gives each instance a unit of its own.
template <class Curl, bool Cfs>
MediumOf<Curl> make_uniaxial(const Domain& domain, double dt, const StretchField& stretch,
                             double alpha);

template <class Curl>
MediumOf<Curl> make_medium(const Domain& domain, double dt, const StretchField& stretch,
                           double alpha,
                           const std::optional<HostFields<typename Curl::Value>>& host) {
  const auto make = alpha > 0 ? make_uniaxial<Curl, true> : make_uniaxial<Curl, false>;
  return make(anechoic::detail::beside(host ? &host->e[0] : nullptr, domain), dt, stretch, alpha);
}

}  // namespace anechoic::pml::detail
