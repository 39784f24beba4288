#include <anechoic/am_modes/maxwell.hpp>
#include <anechoic/core/poisson.hpp>
#include <anechoic/core/yee.hpp>
#include <anechoic/pml/maxwell.hpp>

#include "support/fields.hpp"

namespace anechoic::test {
namespace {

/// Solves for ρ = k²φ, and returns the largest difference from E = −∇φ. With modes, φ gives the
/// planes, and `round` their (1/r) ∂θ.
template <class Potential>
double field_error(Maxwell<double> solver, double k_squared, const Potential& phi,
                   const std::function<double(const Point&)>& round = {}) {
  const Grid& grid = solver.domain().grid();
  clean_divergence(Execution{}, solver, [&](const Box& box) {
    return tabulate(grid, 0, box, [&](const Point& x) { return k_squared * phi(x); });
  });
  double error = 0;
  for (int c = 0; c < (round ? 3 : grid.dimensions()); ++c) {
    const auto exact = [&](const Point& x) {
      if (c == grid.dimensions()) return x[1] > 0 ? -round(x) : 0;
      Point ahead = x;
      Point behind = x;
      ahead[c] += 1e-5;
      behind[c] -= 1e-5;
      return (phi(behind) - phi(ahead)) / 2e-5;
    };
    error = std::max(error, distance(solver.field(electric, c).read(Execution{}, grid.box()),
                                     tabulate(grid, grid.stagger(electric, c), grid.box(), exact)));
  }
  return error;
}

}  // namespace

TEST_CASE("The Poisson solve converges at second order in a box", "[core]") {
  const int dimensions = GENERATE(2, 3);
  const Face across = GENERATE(conductor, periodic);
  const auto error = [&](int n) {
    const Grid grid = centred_grid({n, n, dimensions == 3 ? n : 0}, {2.0 / n, 4.0 / n, 2.0 / n});
    return field_error(
        make_yee_solver<double>(
            Domain(grid, {{{periodic, periodic}, {across, across}, {across, across}}}), 1e-3),
        pi * pi * (dimensions - 0.75), [&](const Point& x) {
          return std::cos(pi * x[0] + 1) * std::sin(pi * x[1] / 2) *
                 (dimensions == 3 ? std::sin(pi * x[2]) : 1);
        });
  };
  CHECK(order(error(20), error(40)) == Approx(2).margin(0.1));
}

TEST_CASE("The Poisson solve converges at second order in modes", "[core]") {
  const int m = GENERATE(0, 2);
  const double zero = m == 0 ? 2.404825558 : 5.135622302;
  const auto shape = [&](const Point& x) {
    return std::cyl_bessel_j(m, zero * std::abs(x[1])) * std::sin(pi * x[0]);
  };
  const auto error = [&](int n) {
    const Grid grid = cylinder(n, n, 2.0 / n, 1.0 / n, m + 1);
    return field_error(
        am_modes::make_solver<double>(Domain(grid, around_axis(conductor, conductor)), 1e-3),
        zero * zero + pi * pi,
        [&](const Point& x) { return x[2] == am_modes::plane_of(m) ? shape(x) : 0; },
        [&](const Point& x) {
          return m > 0 && x[2] == am_modes::plane_of(m, true) ? -m * shape(x) / x[1] : 0;
        });
  };
  CHECK(order(error(16), error(32)) == Approx(2).margin(0.2));
}

TEST_CASE("Cleaning removes the divergence of noise, and keeps its curl", "[core]") {
  const Grid grid = centred_grid({9, 8, 7}, {1, 0.8, 1.2});
  auto clean = make_yee_solver<double>(Domain(grid, on_all_faces(periodic)), 0.3);
  auto noisy = make_yee_solver<double>(Domain(grid, on_all_faces(periodic)), 0.3);
  for (auto* solver : {&clean, &noisy}) start_from_noise(*solver, 18);
  CHECK(clean_divergence(Execution{}, clean) > 0);
  const Box nodes{{1, 1, 1}, grid.cells};
  Values divergence(nodes.volume());
  for (int c = 0; c < 3; ++c) {
    const Values ahead = clean.field(electric, c).read(Execution{}, nodes);
    const Values behind = clean.field(electric, c).read(Execution{}, nodes.moved(c, -1));
    for (std::size_t n = 0; n < ahead.size(); ++n)
      divergence[n] += (ahead[n] - behind[n]) / grid.cell_size[c];
  }
  CHECK(peak(divergence) < 1e-9);
  CHECK(distance(snapshot(clean, magnetic, grid.box()), snapshot(noisy, magnetic, grid.box())) <
        1e-13);
}

TEST_CASE("The field of a bunch takes a few iterations, whatever its cells and its speed",
          "[core]") {
  const int n = GENERATE(6, 40);
  const double momentum = GENERATE(0.0, 3.0, 1e4);
  const Stencil stencil(GENERATE(Stencil::yee, Stencil::ndfx));
  const Face layer{Boundary::layer, 4};
  const auto iterations = [&](const Domain& domain, const auto& make) {
    ByFace<pml::Profile> profiles;
    for (auto& sides : profiles) sides.fill(pml::Polynomial{});
    Maxwell<double> solver = make(domain.with(stencil), 0.1, profiles);
    PoissonOptions options;
    options.open = true;
    return add_field_of_bunch(
        Execution{}, solver,
        [&](const Box& box) {
          return tabulate(domain.grid(), 0, box, [](const Point& x) {
            return std::exp(x[2] / 9 - x[0] * x[0] - x[1] * x[1]);
          });
        },
        0, momentum, options);
  };
  const auto in_cartesian = [&](const Index& cells, const Face& along_y) {
    const Domain domain(centred_grid(cells, {0.5, 1, 0.9}),
                        {{{layer, layer}, {along_y, along_y}, {layer, conductor}}});
    return iterations(domain, [](const Domain& where, double dt, const auto& profiles) {
      return pml::make_solver<double>(where, dt, profiles);
    });
  };
  CHECK(in_cartesian({n, 3 * n, 0}, layer) <= 3);
  CHECK(in_cartesian({n, 5, n}, periodic) <= 3);
  CHECK(iterations(Domain(cylinder(n, n, 0.5, 1, 3), around_axis(layer, layer)),
                   [](const Domain& where, double dt, const auto& profiles) {
                     return am_modes::make_solver<double>(where, dt, profiles);
                   }) <= 3);
}

}  // namespace anechoic::test
