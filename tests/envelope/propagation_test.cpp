#include "support.hpp"

namespace anechoic::test {
namespace {

constexpr double waist = 100;
constexpr double rayleigh = waist * waist / 2;

double off_axis_squared(const Point& x) { return (x[1] * x[1] + x[2] * x[2]) / (waist * waist); }

/// The largest error, over the peak at that time, at each of three Rayleigh lengths. The complex
/// field holds the waist, the curvature, the Gouy phase and the peak.
template <class Real>
double gaussian_beam_error(Geometry geometry, int cells_a_waist) {
  const double size = waist / cells_a_waist;
  const Grid grid = beam_grid(geometry, 1, 4 * cells_a_waist, 25, size);
  const double dt = 0.4 * size;
  envelope::Options options;
  const pml::Layer shape{12, size, dt};
  const pml::Band band{1, 1, std::acos(4 / waist), std::acos(1 / waist)};
  options.profiles = on_all_faces<pml::Profile>(
      pml::tune(envelope::echo(grid, 1, options.scheme, shape, band.waves()), shape));
  envelope::Solver<Real> solver(Domain(grid, beam_faces(grid, periodic, layer(12))), dt, options);
  const auto beam = [&](const Point& x, double t) {
    const Number q(1, t / rayleigh);
    return std::exp(-off_axis_squared(x) / q) /
           (geometry == Geometry::cartesian_2d ? std::sqrt(q) : q);
  };
  start_from(solver, beam);
  double error = 0;
  for (int lengths = 1; lengths <= 3; ++lengths) {
    solver.step(Execution{}, static_cast<int>(std::lround(rayleigh / dt)));
    error = std::max(error, error_against(solver, beam) / std::abs(beam({}, lengths * rayleigh)));
  }
  return error;
}

}  // namespace

TEST_CASE("A Gaussian beam converges at second order over three Rayleigh lengths",
          "[envelope][long]") {
  const Geometry geometry = GENERATE(all_geometries());
  const double coarse = gaussian_beam_error<double>(geometry, 4);
  const double fine = gaussian_beam_error<double>(geometry, 8);
  CAPTURE(geometry, coarse, fine);
  CHECK(fine < 0.01);
  CHECK(order(coarse, fine) == Approx(2).margin(0.15));
  CHECK(gaussian_beam_error<float>(geometry, 4) == Approx(coarse).margin(1e-4));
}

TEST_CASE("A matched beam keeps its size in a parabolic channel", "[envelope]") {
  const Geometry geometry = GENERATE(all_geometries());
  const Grid grid = beam_grid(geometry, 1, 28, 25, waist / 8);
  envelope::Options options;
  options.max_susceptibility = 0.01;
  envelope::Solver<double> solver(Domain(grid, beam_faces(grid, periodic, conductor)), 5, options);
  fill(solver.susceptibility(), grid, 0,
       [](const Point& x) { return 4 * off_axis_squared(x) / (waist * waist); });
  const double phase_rate = (geometry == Geometry::cartesian_2d ? 0.5 : 1) / rayleigh;
  const auto mode = [&](const Point& x, double t) {
    return std::exp(Number(-off_axis_squared(x), -phase_rate * t));
  };
  start_from(solver, mode);
  for (int check = 0; check < 6; ++check) {
    solver.step(Execution{}, long_run(500));
    CHECK(error_against(solver, mode) < 0.015);
  }
}

TEST_CASE("A pulse moves at the group velocity of a uniform plasma", "[envelope]") {
  const double chi = GENERATE(0.0, 0.04, 0.3);
  const double frequency = std::sqrt(1 + chi);
  const Grid grid = centred_grid({1200, 1, 0}, {0.5, 10, 1});
  envelope::Options options;
  options.max_susceptibility = chi;
  envelope::Solver<double> solver(Domain(grid, on_all_faces(periodic)), 0.2, options);
  fill(solver.susceptibility(), grid, 0, [&](const Point&) { return chi; });
  start_from(solver, [&](const Point& x, double t) {
    return std::exp(Number(-std::pow((x[0] + 100 - t / frequency) / 40, 2), (1 - frequency) * t));
  });
  solver.step(Execution{}, 1000);
  double moment = 0;
  double norm = 0;
  for (int i = 0; i < grid.cells[0]; ++i) {
    const double weight = std::norm(value_at(solver, {i, 0, 0}));
    moment += weight * grid.position(0, i);
    norm += weight;
  }
  CHECK((moment / norm + 100) / 200 == Approx(1 / frequency).epsilon(1e-3));
}

TEST_CASE("The envelope's own limit holds, with and without plasma", "[envelope]") {
  const Geometry geometry = GENERATE(all_geometries());
  const double chi = GENERATE(0.0, 3.0);
  const Grid grid = beam_grid(geometry, 12, 4, GENERATE(0.4, 1.5), 1);
  const Domain domain(grid, beam_faces(grid, periodic, conductor));
  envelope::Options options;
  options.max_susceptibility = chi;
  const double limit = envelope::time_step_limit(grid, chi);
  CHECK_THROWS_WITH(envelope::Solver<double>(domain, 1.01 * limit, options), mentions("limit"));

  envelope::Solver<double> solver(domain, 0.99 * limit, options);
  fill(solver.susceptibility(), grid, 0, [&](const Point&) { return chi; });
  start_from_noise(solver, 13);
  const double initial = measure(Execution{}, solver).energy;
  solver.step(Execution{}, long_run(10000));
  CHECK(measure(Execution{}, solver).peak < 50);
  CHECK(measure(Execution{}, solver).energy == Approx(initial).margin(1e-8));
}

TEST_CASE("The fields that a particle code needs", "[envelope]") {
  using envelope::Derivation;
  const Grid grid = centred_grid({8, 6, 5}, {0.02, 0.03, 0.04});
  envelope::Solver<double> solver(Domain(grid, {}), 0.01);
  const auto size = [](const Point& x) { return 1 + x[0] + 2 * x[1] - 3 * x[2]; };
  start_from(solver, [&](const Point& x, double t) {
    return size(x) * std::exp(Number(0, 0.5 - 0.3 * t));
  });
  solver.refresh_ghosts(Execution{});
  const Box inside{{2, 2, 2}, {7, 5, 4}};
  Field<double> out("out", solver.domain(), {inside});
  const auto check = [&](Derivation what, double factor, int power) {
    derive(Execution{}, solver, what, inside, out.array());
    const auto expected = [&](const Point& x) { return factor * std::pow(size(x), power); };
    CHECK(distance(out.read(Execution{}, inside), tabulate(grid, 0, inside, expected)) < 1e-5);
  };
  const Number electric_factor = 1.3 * i_unit * std::exp(Number(0, 0.5 + 0.3 * 0.005));
  check(Derivation::modulus, 1, 1);
  check(Derivation::electric_re, electric_factor.real(), 1);
  check(Derivation::electric_im, electric_factor.imag(), 1);
  check(Derivation::potential, 0.5, 2);
  check(Derivation::gradient_x, 1, 1);
  check(Derivation::gradient_y, 2, 1);
  check(Derivation::gradient_z, -3, 1);
}

}  // namespace anechoic::test
