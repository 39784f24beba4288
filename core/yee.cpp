#include <anechoic/core/detail/yee/vacuum.hpp>
#include <anechoic/core/detail/yee/walls.hpp>
#include <anechoic/core/detail/yee/yee_curl.hpp>
#include <anechoic/core/yee.hpp>
#include <cmath>
#include <stdexcept>

namespace anechoic {

double yee_time_step_limit(const Grid& grid) { return Stencil().time_step_limit(grid); }

template <class Real>
Maxwell<Real> make_yee_solver(const Domain& domain, double dt,
                              const std::optional<HostFields<Real>>& host) {
  if (domain.grid().cylindrical() || !(domain.interior() == domain.global())) {
    throw std::invalid_argument("make_yee_solver takes a Cartesian domain without layers");
  }
  if (domain.stencil().kind() != Stencil::yee)
    throw std::invalid_argument("make_yee_solver takes Yee's stencil; pml::make_solver takes any");
  std::unique_ptr<detail::Medium<Real>> medium;
  if (domain.grid().dimensions() == 3) {
    medium = std::make_unique<detail::Vacuum<detail::YeeCurl<Real, 3>>>(domain, dt);
  } else {
    medium = std::make_unique<detail::Vacuum<detail::YeeCurl<Real, 2>>>(domain, dt);
  }
  Maxwell<Real> solver(domain, dt, std::move(medium), host);
  detail::add_walls(solver);
  return solver;
}

template Maxwell<float> make_yee_solver(const Domain&, double,
                                        const std::optional<HostFields<float>>&);
template Maxwell<double> make_yee_solver(const Domain&, double,
                                         const std::optional<HostFields<double>>&);

}  // namespace anechoic
