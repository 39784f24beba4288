#include <anechoic/am_modes/detail/axis.hpp>
#include <anechoic/am_modes/detail/buneman.hpp>
#include <anechoic/am_modes/maxwell.hpp>
#include <anechoic/core/detail/yee/ndfx_curl.hpp>
#include <anechoic/core/detail/yee/vacuum.hpp>
#include <anechoic/core/detail/yee/walls.hpp>
#include <anechoic/pml/detail/displacement.hpp>
#include <anechoic/pml/detail/layer_geometry.hpp>
#include <anechoic/pml/detail/make_medium.hpp>
#include <anechoic/pml/detail/recurrence.hpp>
#include <anechoic/pml/detail/stretched_radius.hpp>
#include <cmath>

namespace anechoic::am_modes {
namespace {

// With sθ = r̃/r the cylindrical layer has the same form as the Cartesian one (§1.4 of the paper).
pml::detail::StretchField cylindrical_stretch(const Domain& domain,
                                              const ByFace<pml::Profile>& profiles) {
  const int inner_cells = domain.grid().cells[1];
  const auto radius = pml::detail::stretched_radius(
      pml::detail::sample_half_cells(profiles[1][high], domain.face(1, high).layer_cells),
      inner_cells);
  return [=](int direction, double position) -> pml::Stretch {
    if (direction < 2) return pml::detail::stretch_along(domain, profiles, direction, position);
    const auto depth = std::lround(2 * (position - inner_cells));
    if (depth <= 0 || radius.size() == 1) return {};
    return {radius[depth].sigma / position, radius[depth].kappa / position};
  };
}

}  // namespace

double time_step_limit(const Grid& grid) { return Stencil().time_step_limit(grid); }

template <class Real>
Maxwell<Real> make_solver(const Domain& domain, double dt, const ByFace<pml::Profile>& profiles,
                          const std::optional<HostFields<Real>>& host) {
  using Curl = detail::ModeCurl<Real>;
  if (!domain.grid().cylindrical()) {
    throw std::invalid_argument("am_modes::make_solver takes a domain in azimuthal modes");
  }
  const double alpha = pml::detail::common_alpha(domain, profiles);
  std::unique_ptr<anechoic::detail::Medium<Real>> medium;
  const bool ndfx = domain.stencil().kind() == Stencil::ndfx;
  if (domain.interior() == domain.global() && !ndfx) {
    medium = std::make_unique<anechoic::detail::Vacuum<Curl>>(domain, dt);
  } else {
    const auto make = ndfx ? pml::detail::make_medium<anechoic::detail::NdfxCurl<Curl>>
                           : pml::detail::make_medium<Curl>;
    medium = make(domain, dt, cylindrical_stretch(domain, profiles), alpha, host);
  }

  Maxwell<Real> solver(domain, dt, std::move(medium), host);
  solver.add(std::make_shared<detail::Axis<Real>>());
  anechoic::detail::add_walls(solver);
  if (alpha > 0 || ndfx) solver.add(std::make_shared<pml::detail::WallsInLayers<Real>>(domain));
  if (domain.face(1, high).boundary == Boundary::buneman) {
    solver.add(std::make_shared<detail::WallCurvature<Real>>(domain));
  }
  return solver;
}

template Maxwell<float> make_solver(const Domain&, double, const ByFace<pml::Profile>&,
                                    const std::optional<HostFields<float>>&);
template Maxwell<double> make_solver(const Domain&, double, const ByFace<pml::Profile>&,
                                     const std::optional<HostFields<double>>&);

}  // namespace anechoic::am_modes
