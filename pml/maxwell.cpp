
#include <anechoic/core/detail/yee/general_curl.hpp>
#include <anechoic/core/detail/yee/ndfx_curl.hpp>
#include <anechoic/core/detail/yee/walls.hpp>
#include <anechoic/core/yee.hpp>
#include <anechoic/pml/detail/displacement.hpp>
#include <anechoic/pml/detail/layer_geometry.hpp>
#include <anechoic/pml/detail/make_medium.hpp>
#include <anechoic/pml/maxwell.hpp>
#include <stdexcept>

namespace anechoic::pml {
namespace {

/// The function that makes the medium with a stencil's curl.
template <class Real, int Dimensions>
auto medium_maker(const Stencil& stencil) {
  using Yee = anechoic::detail::YeeCurl<Real, Dimensions>;
  if (stencil.kind() == Stencil::yee) return detail::make_medium<Yee>;
  if (stencil.kind() == Stencil::ndfx) return detail::make_medium<anechoic::detail::NdfxCurl<Yee>>;
  return detail::make_medium<anechoic::detail::GeneralCurl<Real, Dimensions>>;
}

}  // namespace

template <class Real>
Maxwell<Real> make_solver(const Domain& domain, double dt, const ByFace<Profile>& profiles,
                          const std::optional<HostFields<Real>>& host) {
  const Stencil& stencil = domain.stencil();
  if (domain.grid().cylindrical()) {
    throw std::invalid_argument("pml::make_solver takes a Cartesian domain");
  }
  if (domain.interior() == domain.global() && stencil.kind() == Stencil::yee)
    return make_yee_solver<Real>(domain, dt, host);

  const auto stretch = [&](int axis, double position) {
    return detail::stretch_along(domain, profiles, axis, position);
  };
  const double alpha = detail::common_alpha(domain, profiles);
  const auto make = domain.grid().dimensions() == 3 ? medium_maker<Real, 3>(stencil)
                                                    : medium_maker<Real, 2>(stencil);

  Maxwell<Real> solver(domain, dt, make(domain, dt, stretch, alpha, host), host);
  anechoic::detail::add_walls(solver);
  if (alpha > 0 || stencil.kind() != Stencil::yee)
    solver.add(std::make_shared<detail::WallsInLayers<Real>>(domain));
  return solver;
}

template Maxwell<float> make_solver(const Domain&, double, const ByFace<Profile>&,
                                    const std::optional<HostFields<float>>&);
template Maxwell<double> make_solver(const Domain&, double, const ByFace<Profile>&,
                                     const std::optional<HostFields<double>>&);

}  // namespace anechoic::pml
