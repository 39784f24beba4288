// The envelope without dispersion along x.
#include <anechoic/core/window.hpp>

#include "envelope/support.hpp"

namespace anechoic::test {
namespace {

envelope::Options layers_and_plasma(double max_susceptibility) {
  return {on_all_faces(pml::Profile(pml::Polynomial{1.5, 3, 1, 1, 0.05})), Scheme::staggered,
          max_susceptibility};
}

}  // namespace

TEST_CASE("The filter is never negative, and vanishes at the top of the band", "[envelope]") {
  for (const double dx : {0.1, 0.5, 1.6, 4.0, 10.0}) {
    const envelope::Filter filter(dx);
    CHECK(filter.symbol(1e-3) == Approx(1 - 0.5e-6).epsilon(1e-8));
    CHECK(std::abs(filter.symbol(pi - std::atan(dx))) < 1e-14);
    CHECK(filter.slope(0.3) ==
          Approx((filter.symbol(0.3 + 1e-6) - filter.symbol(0.3 - 1e-6)) / 2e-6).epsilon(1e-6));
    for (int n = 0; n < 100; ++n) CHECK(filter.symbol(2 * pi * n / 100) > -1e-14);
  }
}

TEST_CASE("With ndfx, reddened light turns at the frequency that it has in a real plasma",
          "[envelope]") {
  const Grid grid = beam_grid(GENERATE(all_geometries()), 64, 2, 1, 6);
  const ByFace<Face> faces = beam_faces(grid, periodic, grid.cylindrical() ? conductor : periodic);
  constexpr double density = 0.004;
  const double k = -2 * pi / grid.length(0);
  // The wall of the cylinder makes its lowest mode decay outwards: with two cells it is (1, u, 0).
  const double eigenvalue = grid.cylindrical() ? 3 - std::sqrt(3.0) : 0;
  const double exact = std::sqrt(std::pow(1 + k, 2) + density + eigenvalue / 36) - 1;
  const auto wave = [&](const Point& x, double time) {
    const double across =
        !grid.cylindrical() || x[1] == 0 ? 1 : (x[1] < 7 ? 1 - eigenvalue / 4 : 0);
    return across * std::polar(1.0, k * x[0] - exact * time);
  };
  envelope::Solver<double> solver(Domain(grid, faces).with(Stencil::ndfx), 1,
                                  layers_and_plasma(density));
  fill(solver.susceptibility(), grid, 0, [](const Point&) { return density; });
  start_from(solver, wave);
  solver.step(Execution{}, 500);
  // Of the phase that plasma and diffraction add to that in vacuum.
  CHECK(error_against(solver, wave) < 0.003 * 500 * (exact - k));
}

TEST_CASE("With ndfx a closed box keeps its action in any χ, and sweeps change nothing",
          "[envelope]") {
  const Grid grid = beam_grid(GENERATE(all_geometries()), 60, 3, 1.6, 5);
  const Domain domain =
      Domain(grid, beam_faces(grid, GENERATE(periodic, conductor), conductor)).with(Stencil::ndfx);
  const auto run = [&](const Sweep& sweep) {
    envelope::Solver<double> solver(domain, 1.59, layers_and_plasma(0.02));
    std::mt19937 random(1);
    fill(solver.susceptibility(), grid, 0,
         [&](const Point&) { return std::uniform_real_distribution<double>(0, 0.02)(random); });
    solver.set_sweep(sweep);
    start_from_noise(solver, 3);
    const double before = envelope::measure(Execution{}, solver).energy;
    solver.step(Execution{}, 200);
    CHECK(envelope::measure(Execution{}, solver).energy == Approx(before).epsilon(1e-9));
    return whole_state(solver.state());
  };
  CHECK(run({4, 32}) == run({0}));
}

TEST_CASE("The envelope does not grow from noise at 0.999 of the limit of ndfx",
          "[envelope][long][stencils]") {
  const Geometry geometry = GENERATE(all_geometries());
  const bool deep = geometry == Geometry::cartesian_3d;
  const double dx = GENERATE(0.5, 1.6, 4.0);
  const bool moving = GENERATE(false, true);
  const double densest = GENERATE(0.0, 0.02);
  if (deep && dx != 1.6) return;
  const Grid grid = beam_grid(geometry, deep ? 10 : 16, deep ? 2 : 5, dx, 2.5 * dx);
  const Domain domain = Domain(grid, beam_faces(grid, layer(deep ? 4 : 6), layer(deep ? 3 : 6)), {},
                               moving ? Frame::moving : Frame::fixed)
                            .with(Stencil::ndfx);
  const double dt = 0.999 * envelope::time_step_limit(grid, densest, Stencil::ndfx);
  CHECK(dt == Approx(0.999 * dx));
  envelope::Options options = layers_and_plasma(densest);
  for (int axis = 0; axis < grid.dimensions(); ++axis) {
    const pml::Layer shape{domain.face(axis, high).layer_cells, grid.cell_size[axis], dt};
    const pml::Band band{0.8, 1.2, axis == 0 ? 0 : 1.3, axis == 0 ? 0.3 : 1.56};
    options.profiles[axis].fill(
        pml::tune(envelope::exposure(grid, axis, shape, band.weighted_waves()),
                  envelope::default_alpha(Scheme::staggered, moving)));
  }
  envelope::Solver<double> solver(domain, dt, options);

  // A channel, in all the planes that a window will take in.
  Field<double>& chi = solver.susceptibility();
  const auto channel = [&](const Box& box) {
    return tabulate(grid, 0, box, [&](const Point& x) {
      return densest * std::min(1.0, 0.2 + std::pow(x[1] / grid.position(1, grid.cells[1]), 2));
    });
  };
  chi.write(Execution{}, chi.owned(), channel(chi.owned()));
  start_from_noise(solver, 4);
  std::optional<Window<double>> window;
  if (moving) window.emplace(domain, solver.state(), State<double>{&chi});
  const Values front = channel(chi.front(1));
  Schedule schedule(domain);
  std::int64_t shifts = 0;
  Values peaks;
  for (int quarter = 0; quarter < 4; ++quarter) {
    schedule.repeat(Execution{}, long_run(deep ? 10000 : 25000), [&] {
      solver.plan_step(schedule);
      if (!window ||
          static_cast<double>(shifts + 1) * dx > static_cast<double>(solver.steps_done()) * dt)
        return;
      window->plan_shift(schedule, Execution{});
      chi.write_ahead(Execution{}, 1, front);
      ++shifts;
    });
    peaks.push_back(envelope::measure(Execution{}, solver).peak);
  }
  CAPTURE(geometry, dx, moving, densest, peaks);
  CHECK(peaks[3] < 10);
  CHECK(peaks[3] < 1.5 * std::max(peaks[0], peaks[1]) + 1e-9);
}

}  // namespace anechoic::test
