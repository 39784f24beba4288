#include <anechoic/am_modes/maxwell.hpp>
#include <anechoic/am_modes/reconstruction.hpp>
#include <anechoic/am_modes/reflection.hpp>
#include <anechoic/pml/maxwell.hpp>

#include "support/fields.hpp"

namespace anechoic::test {
namespace {

using am_modes::plane_of;

/// The frequency of a cavity of unit radius, started in its lowest mode m. With Δt² δt² F = −Ω²Δt²
/// F projected on the start, the spatial eigenvalue Ω is free of the time step.
double cavity_frequency(int m, FieldKind kind, double wavenumber, int cells) {
  const Grid grid = cylinder(1, cells, 1, 1.0 / cells, m + 1);
  const double dt = 0.9 * am_modes::time_step_limit(grid);
  auto solver = am_modes::make_solver<double>(Domain(grid, around_axis(periodic, conductor)), dt);
  fill(solver, kind, 0, [&](const Point& x) {
    return x[2] == plane_of(m) ? std::cyl_bessel_j(m, wavenumber * x[1]) : 0;
  });
  solver.start(Execution{});
  const Box row = grid.box().plane(2, plane_of(m));
  std::array<Values, 3> levels;
  for (Values& level : levels) {
    solver.step(Execution{});
    level = solver.field(kind, 0).read(Execution{}, row);
  }
  double curvature = 0;
  double norm = 0;
  for (int j = 0; j < cells; ++j) {
    const double weight = (kind == magnetic ? j + 0.5 : std::max(0.125, 1.0 * j)) * levels[1][j];
    curvature += weight * (levels[0][j] - 2 * levels[1][j] + levels[2][j]);
    norm += weight * levels[1][j];
  }
  return std::sqrt(-curvature / norm) / dt;
}

double blob(double x, double r) { return std::exp(-(x * x + r * r) / 2); }

void add_dipole_along_y(Maxwell<double>& solver,
                        const std::function<double(double)>& time = pulse) {
  add_current(
      solver, 1, [](const Point& x) { return x[2] == plane_of(1) ? blob(x[0], x[1]) : 0; }, time);
  add_current(
      solver, 2, [](const Point& x) { return x[2] == plane_of(1, true) ? -blob(x[0], x[1]) : 0; },
      time);
}

/// Dipoles on the axis in modes 0 and 1, and a source in mode 2, at ten cells a wavelength.
Maxwell<double> axial_sources(int nx, int nr, const Face& ends, const Face& outer) {
  const double size = 2 * pi / 10;
  const double dt = 0.4 * size;
  ByFace<pml::Profile> profiles;
  const pml::Band band{0.5, 1.6};
  if (ends.layer_cells > 0) profiles[0].fill(tuned(ends.layer_cells, size, dt, band));
  if (const pml::Layer shape{outer.layer_cells, size, dt}; shape.cells > 0) {
    profiles[1][high] = pml::tune(am_modes::radial_echo(shape, nr, 3, band.waves()), shape);
  }
  auto solver = am_modes::make_solver<double>(
      Domain(cylinder(nx, nr, size, size, 3), around_axis(ends, outer)), dt, profiles);
  add_dipole_along_y(solver);
  add_current(solver, 0, [](const Point& x) {
    return blob(x[0], x[1]) * (x[2] == 0 ? 1 : (x[2] == plane_of(2) ? x[1] * x[1] : 0));
  });
  return solver;
}

/// The root mean square over the volume. On the axis itself the error goes as Δ² log Δ.
double difference_from_3d(int cells) {
  const double size = 8.0 / cells;
  const auto time = [](double t) { return std::pow(std::sin(t), 3); };
  const Grid box = centred_grid({2 * cells, 2 * cells, 2 * cells}, {size, size, size});
  auto cartesian = pml::make_solver<double>(Domain(box, {}), size / 4, {});
  add_current(
      cartesian, 1, [](const Point& x) { return blob(x[0], std::hypot(x[1], x[2])); }, time);
  const Grid grid = cylinder(2 * cells, cells, size, size, 2);
  auto modes =
      am_modes::make_solver<double>(Domain(grid, around_axis(conductor, conductor)), size / 4);
  add_dipole_along_y(modes, time);
  cartesian.step(Execution{}, 3 * cells / 2);
  modes.step(Execution{}, 3 * cells / 2);
  cartesian.refresh_ghosts(Execution{});
  modes.refresh_ghosts(Execution{});

  const double theta = 0.6;
  const Interpolation interpolate(box, box.box());
  double difference = 0;
  double norm = 0;
  for (const FieldKind kind : {electric, magnetic}) {
    const auto reference = sample(Execution{}, cartesian, kind, box.box());
    const std::vector<Triple> plane = am_modes::reconstruct_plane(Execution{}, modes, kind, theta);
    auto value = plane.begin();
    for_each_point({{0, 1 - cells, 0}, {2 * cells, cells, 1}}, [&](const Index& p) {
      const Triple at{grid.position(0, p[0]), p[1] * size * std::cos(theta),
                      p[1] * size * std::sin(theta)};
      for (int c = 0; c < 3; ++c) {
        const double expected =
            interpolate(packed_vector(reference, box.box())[c], box.stagger(kind, c), at);
        const double ring = std::max(0.25, 1.0 * std::abs(p[1]));
        difference += ring * std::pow((*value)[c] - expected, 2);
        norm += ring * expected * expected;
      }
      ++value;
    });
  }
  return std::sqrt(difference / norm);
}

}  // namespace

TEST_CASE("Cavity frequencies converge to the Bessel zeros at second order", "[am_modes]") {
  constexpr std::array<double, 6> zeros{2.404825558, 3.831705970, 5.135622302,
                                        6.380161896, 7.588342435, 8.771483816};
  constexpr std::array<double, 6> slope_zeros{3.831705970, 1.841183781, 3.054236928,
                                              4.201188941, 5.317553126, 6.415616376};
  const int m = GENERATE(range(0, 6));
  const FieldKind kind = GENERATE(electric, magnetic);
  const double exact = (kind == electric ? zeros : slope_zeros).at(m);
  const double coarse = std::abs(cavity_frequency(m, kind, exact, 32) - exact);
  const double fine = std::abs(cavity_frequency(m, kind, exact, 64) - exact);
  CAPTURE(m, kind, coarse, fine);
  CHECK(fine < 1e-3 * exact);
  CHECK(order(coarse, fine) == Approx(2).margin(0.15));
}

TEST_CASE("A dipole along y converges to the 3D solver's at second order", "[am_modes][long]") {
  const double coarse = difference_from_3d(24);
  const double fine = difference_from_3d(48);
  CAPTURE(coarse, fine);
  CHECK(fine < 0.01);
  CHECK(order(coarse, fine) == Approx(2).margin(0.25));
}

TEST_CASE("Layers and walls in modes, against a wide box", "[am_modes][long]") {
  const auto echo_of = [](const Face& ends, const Face& outer) {
    auto small = axial_sources(41, 19, ends, outer);
    auto wide = axial_sources(151, 75, conductor, conductor);
    return echo(small, wide, 300);
  };
  CHECK(echo_of(layer(11), layer(10)) < 2e-5);
  const double with_curvature = echo_of(layer(10), buneman);
  CHECK(with_curvature < 0.05);
  CHECK(with_curvature < echo_of(layer(10), silver_muller));
}

TEST_CASE("The predicted radial reflection is that of the plane layer far from the axis",
          "[am_modes]") {
  const pml::Layer shape{10, 0.4, 0.2};
  const std::vector<pml::Wave> waves{{1, 0}, {0.8, 0.8}, {1.2, 1.2}};
  const Values plane = pml::plane_echo(shape, waves)(pml::Polynomial{});
  const Values radial = am_modes::radial_echo(shape, 100000, 3, waves)(pml::Polynomial{});
  for (std::size_t n = 0; n < waves.size(); ++n) CHECK(radial[n] == Approx(plane[n]).epsilon(0.01));
}

TEST_CASE("Noise in eight modes is bounded at 0.99 of the limit", "[am_modes]") {
  const int modes = GENERATE(1, 2, 3, 8);
  const Face ends = GENERATE(values<Face>({conductor, periodic, layer(3), silver_muller}));
  const Face outer = GENERATE(values<Face>({conductor, layer(4), buneman}));
  const Grid grid = cylinder(5, 7, 3, 1, modes);
  auto solver = am_modes::make_solver<double>(
      Domain(grid, around_axis(ends, outer)), 0.99 * am_modes::time_step_limit(grid),
      on_all_faces<pml::Profile>(pml::Polynomial{3, 2, 2, 2}));
  start_from_noise(solver, 10);
  const double initial = energy(solver);
  solver.step(Execution{}, long_run(10000));
  const auto closed = [](const Face& face) { return face.layer_cells == 0 && !face.radiates(); };
  CAPTURE(modes, ends.boundary, outer.boundary);
  CHECK((closed(ends) && closed(outer) ? std::abs(energy(solver) / initial - 1) < 1e-11
                                       : energy(solver) < initial));
}

TEST_CASE("The time-step limit in modes is stable, and enforced", "[am_modes]") {
  const int modes = GENERATE(1, 2, 3, 4, 5, 8);
  const Grid grid = cylinder(2, 40, 2, 1, modes);
  const Domain domain(grid, around_axis(periodic, conductor));
  const double limit = am_modes::time_step_limit(grid);
  CHECK_THROWS_WITH(am_modes::make_solver<double>(domain, 1.001 * limit), mentions("limit"));
  auto solver = am_modes::make_solver<double>(domain, limit);
  start_from_noise(solver, 11);
  solver.step(Execution{}, long_run(20000));
  CHECK(totals(solver).peak_e < 1e4);
}

TEST_CASE("Dipoles on the axis leave nothing behind in 100000 steps", "[am_modes][long]") {
  auto solver = axial_sources(20, 10, layer(10), layer(10));
  solver.step(Execution{}, 100);
  const double largest = totals(solver).peak_e;
  solver.step(Execution{}, 100000);
  CHECK(totals(solver).peak_e < 1e-6 * largest);
  CHECK(totals(solver).peak_b < 1e-6 * largest);
}

TEST_CASE("Noise in modes does not grow in 100000 steps", "[am_modes][long]") {
  auto solver = axial_sources(12, 8, layer(6), GENERATE(layer(6), buneman));
  start_from_noise(solver, 12);
  check_noise_settles(solver);
}

TEST_CASE("Two half pushes of B in modes are the whole push", "[am_modes]") {
  auto whole = axial_sources(9, 7, layer(4), layer(5));
  auto halves = axial_sources(9, 7, layer(4), layer(5));
  check_half_pushes(whole, halves);
}

}  // namespace anechoic::test
