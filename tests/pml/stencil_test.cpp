// The stencils other than Yee's: their waves, their limits, their walls and their layers.
#include <anechoic/am_modes/maxwell.hpp>
#include <anechoic/core/window.hpp>

#include <anechoic/pml/maxwell.hpp>
#include <anechoic/pml/plasma.hpp>

#include "support/fields.hpp"

namespace anechoic::test {
namespace {

auto wide_stencils() {
  return Catch::Generators::values({Stencil::ndfx, Stencil::ckc, Stencil::lehe});
}

ByFace<pml::Profile> tuned_profiles(const Domain& domain, double dt) {
  ByFace<pml::Profile> profiles;
  for (int face = 0; face < 6; ++face) {
    const int cells = domain.face(face / 2, face % 2).layer_cells;
    if (cells == 0) continue;
    const pml::Layer shape =
        pml::layer_across(face / 2, cells, domain.grid(), dt, domain.stencil());
    profiles[face / 2][face % 2] =
        pml::tune(pml::plane_exposure(shape, pml::Band{}.weighted_waves()));
  }
  return profiles;
}

Maxwell<double> solver_on(const Domain& domain, double dt,
                          const ByFace<pml::Profile>& profiles = {}) {
  return domain.grid().cylindrical() ? am_modes::make_solver<double>(domain, dt, profiles)
                                     : pml::make_solver<double>(domain, dt, profiles);
}

/// The frequency of the standing wave E = mode(component, x), from Ey at one point.
template <class Mode>
double frequency_of(Maxwell<double>& solver, const Index& at, const Mode& mode) {
  for (int c = 0; c < 3; ++c) fill(solver, electric, c, [&](const Point& x) { return mode(c, x); });
  solver.start(Execution{});
  const Box point{at, {at[0] + 1, at[1] + 1, at[2] + 1}};
  const auto now = [&] { return solver.field(electric, 1).read(Execution{}, point)[0]; };
  const double first = now();
  solver.step(Execution{});
  const double frequency = std::acos(now() / first) / solver.dt();
  // A true mode keeps its shape.
  solver.step(Execution{}, 49);
  CHECK(now() == Approx(first * std::cos(50 * frequency * solver.dt())).epsilon(0).margin(1e-10));
  return frequency;
}

}  // namespace

TEST_CASE("A cavity's modes have the frequencies of the stencil's dispersion relation", "[pml]") {
  std::mt19937 random(5);
  std::uniform_real_distribution<double> uniform(0, 1);
  const StencilCoefficients own{
      -0.03, {{{0, 0.05, 0.02}, {0.1, 0, 0.04}, {0.07, 0.01, 0}}}, {0.01, 0.02, 0.005}};
  for (const Stencil& stencil :
       {Stencil(Stencil::ndfx), Stencil(Stencil::ckc), Stencil(Stencil::lehe), Stencil(own)}) {
    for (int trial = 0; trial < 4; ++trial) {
      const bool deep = trial % 2 == 1;
      Grid grid =
          centred_grid({8, 6, deep ? 5 : 0}, {0.4, 0.6 + uniform(random), 0.6 + uniform(random)});
      grid.origin = {};
      const double dt = (0.5 + uniform(random) / 2) * stencil.time_step_limit(grid);
      auto solver =
          solver_on(Domain(grid, on_all_faces(trial < 2 ? conductor : periodic)).with(stencil), dt);
      const Point k{6 * pi / grid.length(0), 2 * pi / grid.length(1),
                    deep ? 4 * pi / grid.length(2) : 0};
      // E is at right angles to the differences of Gauss's law.
      const Point amplitude{centred_difference(k[1], grid.cell_size[1]),
                            -centred_difference(k[0], grid.cell_size[0]), 0};
      const double frequency =
          frequency_of(solver, {1, 0, deep ? 1 : 0}, [&](int c, const Point& x) {
            double value = amplitude[c];
            for (int axis = 0; axis < grid.dimensions(); ++axis)
              value *= axis == c ? std::cos(k[axis] * x[axis]) : std::sin(k[axis] * x[axis]);
            return value;
          });
      const DispersionRelation relation(stencil, grid, dt);
      CAPTURE(stencil.name(), trial);
      CHECK(std::pow(centred_difference(frequency, dt), 2) ==
            Approx(relation.squared(k)).epsilon(1e-10));
      CHECK(relation.wavenumber(0, frequency, k) == Approx(k[0]).epsilon(1e-8));
      CHECK(relation.half_slope(0, k) == Approx((relation.squared({k[0] + 1e-6, k[1], k[2]}) -
                                                 relation.squared({k[0] - 1e-6, k[1], k[2]})) /
                                                4e-6)
                                             .epsilon(1e-6));
    }
  }
}

TEST_CASE("At the limit, light along x crosses a cell in a step", "[pml]") {
  const Stencil stencil(GENERATE(wide_stencils()));
  const Grid grid = centred_grid({16, 2, GENERATE(0, 2)}, {0.5, 0.8, 1.1});
  CHECK(stencil.time_step_limit(grid) == Approx(0.5).epsilon(1e-12));
  auto solver = solver_on(Domain(grid, on_all_faces(periodic)).with(stencil), 0.5);
  std::mt19937 random(2);
  std::vector<double> noise(16);
  for (double& value : noise) value = std::uniform_real_distribution<double>(-1, 1)(random);
  fill(solver, electric, 1, [&](const Point& x) { return noise[std::lround(2 * x[0] + 8) % 16]; });
  solver.start(Execution{});
  const Values before = snapshot(solver, electric, grid.box());
  solver.step(Execution{}, 16);
  CHECK(distance(snapshot(solver, electric, grid.box()), before) < 1e-12);
}

TEST_CASE("Cole and Karkkainen's weights on cubic cells are 7/12, 1/12 and 1/48", "[pml]") {
  const StencilCoefficients ckc =
      Stencil(Stencil::ckc).coefficients(centred_grid({4, 4, 4}, {2, 2, 2}), 1);
  CHECK(ckc.diagonal[1] == Approx(1.0 / 48));
  CHECK(ckc.across[1][2] - 2 * ckc.diagonal[1] == Approx(1.0 / 12));
}

TEST_CASE("A stencil that cannot be stable is refused", "[pml]") {
  const Grid grid = centred_grid({4, 4, 0}, {1, 1, 1});
  CHECK_THROWS_WITH(solver_on(Domain(grid, on_all_faces(silver_muller)).with(Stencil::lehe), 0.5),
                    mentions("lehe cannot have the silver-muller wall across x"));
  CHECK_THROWS_WITH(
      solver_on(
          Domain(cylinder(4, 4, 1, 2, 1), around_axis(periodic, conductor)).with(Stencil::lehe),
          0.5),
      mentions("lehe is for 2D and 3D"));
  CHECK_THROWS_WITH(
      solver_on(
          Domain(centred_grid({4, 4, 0}, {2, 1, 1}), on_all_faces(layer(2))).with(Stencil::lehe),
          0.5, on_all_faces(pml::Profile(pml::Polynomial{}))),
      mentions("longer than wide"));
  CHECK_THROWS_WITH(Stencil(StencilCoefficients{0.4}).time_step_limit(grid),
                    mentions("grow with any time step"));
  CHECK_THROWS_WITH(solver_on(Domain(grid, on_all_faces(periodic)).with(Stencil::ndfx), 1.001),
                    mentions("limit 1"));
}

TEST_CASE("Fused sweeps and half pushes change nothing with a wide stencil", "[pml]") {
  const Stencil stencil(GENERATE(wide_stencils()));
  const Grid grid = centred_grid({40, 9, GENERATE(0, 6)}, {0.4, 0.7, 0.8});
  const ByFace<Face> faces{
      {{layer(3), GENERATE(conductor, layer(4))}, {periodic, periodic}, {conductor, layer(3)}}};
  const Domain domain = Domain(grid, faces).with(stencil);
  const auto started = [&](const Sweep& sweep) {
    auto solver = solver_on(domain, 0.35, on_all_faces(pml::Profile(pml::Polynomial{10, 3, 1, 1})));
    solver.set_sweep(sweep);
    start_from_noise(solver, 8);
    return solver;
  };
  auto fused = started({5, 64});
  auto single = started({0});
  fused.step(Execution{}, 23);
  single.step(Execution{}, 23);
  CHECK(whole_state(fused.state()) == whole_state(single.state()));
  check_half_pushes(fused, single);
}

TEST_CASE("Nothing grows from noise at 0.999 of a stencil's limit", "[pml][long][stencils]") {
  enum Setting { vacuum, channel, window, walls, side_walls, narrow_cells };
  const Stencil stencil(GENERATE(wide_stencils()));
  const Geometry geometry =
      GENERATE(Geometry::cartesian_2d, Geometry::cartesian_3d, Geometry::azimuthal_modes);
  const Setting setting = GENERATE(vacuum, channel, window, walls, side_walls, narrow_cells);
  const bool round = geometry == Geometry::azimuthal_modes;
  if ((stencil.kind() != Stencil::ndfx && round) ||
      (stencil.kind() == Stencil::lehe && setting == walls))
    return;
  const bool deep = geometry == Geometry::cartesian_3d;
  Grid grid = round ? cylinder(14, 8, 0.4, 1.2, 2)
                    : centred_grid({deep ? 10 : 16, deep ? 4 : 10, deep ? 3 : 0}, {0.4, 0.9, 1.1});
  if (setting == narrow_cells) grid.cell_size = {0.4, 0.4, 0.4};
  const bool walled = setting == walls || setting == side_walls;
  const Face end = walled ? silver_muller : layer(6);
  ByFace<Face> faces = round ? around_axis(end, walled ? buneman : end) : on_all_faces(end);
  if (setting == side_walls) faces[0].fill(layer(6));

  const Domain domain =
      Domain(grid, faces, {}, setting == window ? Frame::moving : Frame::fixed).with(stencil);
  const double densest = setting == channel ? 0.1 : 0;
  const double dt = 0.999 * stencil.time_step_limit(grid, densest);
  const auto profiles = tuned_profiles(domain, dt);
  auto solver = solver_on(domain, dt, profiles);
  if (setting == channel) {
    const auto plasma =
        std::make_shared<pml::Plasma<double>>(domain, dt, profiles, pml::Fluid::everywhere);
    const double edge = grid.position(1, grid.cells[1]);
    plasma->set_density(Execution{}, [&](const Index& p, Stagger stagger) {
      return densest * (0.1 + 0.9 * std::pow(grid.position(1, p[1], stagger) / edge, 2));
    });
    solver.add(plasma);
  }
  start_from_noise(solver, 6);
  std::optional<Window<double>> mover;
  if (setting == window) mover.emplace(domain, solver.state());
  Schedule schedule(domain);
  std::int64_t shifts = 0;
  Values energies{energy(solver)};
  for (int quarter = 0; quarter < 4; ++quarter) {
    schedule.repeat(Execution{}, long_run(deep ? 2500 : 25000), [&] {
      solver.plan_step(schedule);
      if (!mover ||
          static_cast<double>(shifts + 1) * 0.4 > static_cast<double>(solver.steps_done()) * dt)
        return;
      mover->plan_shift(schedule, Execution{});
      ++shifts;
    });
    energies.push_back(std::abs(energy(solver)));
  }
  CAPTURE(stencil.name(), geometry, setting, energies);
  // Noise holds charges, whose static field stays.
  CHECK(energies[4] < 1.5 * energies[0]);
  CHECK(energies[4] < 1.2 * std::max(energies[1], energies[2]) + 1e-4 * energies[0]);
}

}  // namespace anechoic::test
