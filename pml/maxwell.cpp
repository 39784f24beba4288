
#include <anechoic/core/detail/yee/walls.hpp>
#include <anechoic/core/detail/yee/yee_curl.hpp>
#include <anechoic/core/yee.hpp>
#include <anechoic/pml/detail/displacement.hpp>
#include <anechoic/pml/detail/layer_geometry.hpp>
#include <anechoic/pml/detail/make_medium.hpp>
#include <anechoic/pml/maxwell.hpp>
#include <stdexcept>

namespace anechoic::pml {

template <class Real>
Maxwell<Real> make_solver(const Domain& domain, double dt, const ByFace<Profile>& profiles,
                          const std::optional<HostFields<Real>>& host) {
  using anechoic::detail::YeeCurl;
  if (domain.grid().cylindrical()) {
    throw std::invalid_argument("pml::make_solver takes a Cartesian domain");
  }
  if (domain.interior() == domain.global()) return make_yee_solver<Real>(domain, dt, host);

  const auto stretch = [&](int axis, double position) {
    return detail::stretch_along(domain, profiles, axis, position);
  };
  const double alpha = detail::common_alpha(domain, profiles);
  const auto make = domain.grid().dimensions() == 3 ? detail::make_medium<YeeCurl<Real, 3>>
                                                    : detail::make_medium<YeeCurl<Real, 2>>;

  Maxwell<Real> solver(domain, dt, make(domain, dt, stretch, alpha, host), host);
  anechoic::detail::add_walls(solver);
  if (alpha > 0) solver.add(std::make_shared<detail::WallsInLayers<Real>>(domain));
  return solver;
}

template Maxwell<float> make_solver(const Domain&, double, const ByFace<Profile>&,
                                    const std::optional<HostFields<float>>&);
template Maxwell<double> make_solver(const Domain&, double, const ByFace<Profile>&,
                                     const std::optional<HostFields<double>>&);

}  // namespace anechoic::pml
