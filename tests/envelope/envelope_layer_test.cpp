#include "support.hpp"

namespace anechoic::test {
namespace {

/// One face, lit by a steady wave that is uniform along it.
struct LitFace {
  Geometry geometry;
  int axis;
  int side;
  Scheme scheme;

  static constexpr double thickness = 4;
  static constexpr double inner_length = 2;
  static constexpr double frequency = 1.5;

  bool radial() const { return geometry == Geometry::azimuthal_modes && axis == 1; }
  double wavenumber() const { return axis == 0 ? frequency : std::sqrt(frequency * frequency - 1); }

  pml::Stretch operator()(double u) const {
    return {2.5 * u * u, 1 + 1.5 * u * u * u, radial() ? 0.6 : 0.3 + 1.2 * u};
  }

  /// A(middle of the layer)/A(its face) in the continuous layer, integrated from the conductor.
  Number continuous_ratio() const {
    constexpr int steps = 20000;
    const double h = thickness / steps;
    const auto s = [&](int n) {
      const pml::Stretch at = (*this)((n + 0.5) / steps);
      return at.kappa + at.sigma / Number(at.alpha, -frequency);
    };
    Number radius = inner_length;
    for (int n = 0; n < steps; ++n) radius += s(n) * h;
    Number value = 0;
    Number flux = 1;
    Number middle;
    for (int n = steps - 1; n >= 0; --n) {
      const Number weight = radial() ? radius - s(n) * (h / 2) : 1;
      value -= s(n) * (h / 2) * flux / weight;
      flux += s(n) * h * weight * wavenumber() * wavenumber() * value;
      value -= s(n) * (h / 2) * flux / weight;
      radius -= s(n) * h;
      if (n == steps / 2) middle = value;
    }
    // Along x the envelope leaves out the carrier.
    return middle / value *
           std::polar(1.0, axis == 0 ? (side == high ? -1 : 1) * thickness / 2 : 0);
  }

  Number simulated_ratio(int cells) const {
    const double size = thickness / cells;
    Grid grid{geometry, {1, 1, 1}, {1, 1, 1}};
    grid.cells[axis] = cells / 2;
    grid.cell_size[axis] = size;
    ByFace<Face> faces = on_all_faces(periodic);
    faces[axis] = {radial() ? Face{Boundary::axis} : conductor, conductor};
    faces[axis][side] = layer(cells);
    envelope::Solver<double> solver(Domain(grid, faces), size / 2,
                                    {on_all_faces<pml::Profile>(*this), scheme, {}});

    const int outwards = side == high ? 1 : -1;
    const Index face = Index{}.moved(axis, side == high ? cells / 2 : 0);
    const Box source = Box{{}, {1, 1, 1}}.moved(axis, face[axis] - outwards);
    for (int step = 0; step * solver.dt() < 300; ++step) {
      const double t = step * solver.dt();
      const Number drive = std::polar(std::erfc(5 - t / 15), (1 - frequency) * t);
      solver.current().re.write(Execution{}, source, {drive.real()});
      solver.current().im.write(Execution{}, source, {drive.imag()});
      solver.step(Execution{});
    }
    return value_at(solver, face.moved(axis, outwards * cells / 2)) / value_at(solver, face);
  }
};

}  // namespace

TEST_CASE("Each scheme converges to the continuous layer", "[envelope][long]") {
  const Scheme scheme = GENERATE(Scheme::staggered, Scheme::chain);
  const LitFace face = GENERATE_COPY(LitFace{Geometry::cartesian_2d, 1, low, scheme},
                                     LitFace{Geometry::cartesian_3d, 2, high, scheme},
                                     LitFace{Geometry::azimuthal_modes, 1, high, scheme},
                                     LitFace{Geometry::cartesian_2d, 0, high, scheme},
                                     LitFace{Geometry::cartesian_2d, 0, low, scheme});
  const Number exact = face.continuous_ratio();
  const double coarse = std::abs(face.simulated_ratio(32) / exact - 1.0);
  const double fine = std::abs(face.simulated_ratio(64) / exact - 1.0);
  CAPTURE(scheme, face.geometry, face.axis, face.side, coarse, fine);
  CHECK(fine < 5e-3);
  CHECK(order(coarse, fine) == Approx(2).margin(0.15));
}

TEST_CASE("The predicted reflection tends to that of the continuous layer", "[envelope]") {
  const Scheme scheme = GENERATE(Scheme::staggered, Scheme::chain);
  const Geometry geometry = GENERATE(Geometry::cartesian_2d, Geometry::azimuthal_modes);
  const int axis = GENERATE(0, 1);
  const Grid grid{geometry, {10, 400000, 1}, {0.01, 0.01, 1}};
  const pml::Polynomial profile{2, 3, 2, 2, 0.5};
  const double predicted =
      envelope::echo(grid, axis, scheme, {400, 0.01, 0.005}, {{1.2, 1}})(profile).front();
  CHECK(predicted ==
        Approx(std::exp(-2 * 1.2 * std::cos(1) * 2 * 1.2 / (0.25 + 1.44))).epsilon(2e-3));
}

TEST_CASE("With layers on all faces, noise dies away in 100000 steps", "[envelope][long]") {
  const Geometry geometry = GENERATE(all_geometries());
  const Scheme scheme = GENERATE(Scheme::staggered, Scheme::chain);
  const double kappa = GENERATE(1, 4);
  const Grid grid = beam_grid(geometry, 4, 2, kappa == 1 ? 1 : 0.25, 2);
  const pml::Polynomial profile{8, 2.5, kappa, 2, envelope::default_alpha(scheme)};
  envelope::Solver<double> solver(
      Domain(grid, beam_faces(grid, layer(4), layer(grid.dimensions() == 3 ? 3 : 10))),
      0.99 * envelope::time_step_limit(grid), {on_all_faces<pml::Profile>(profile), scheme, {}});
  start_from_noise(solver, 14);
  // Of the envelope and of the layers' state: the largest of several samples, since modes beat.
  const auto levels_after = [&](int steps) {
    solver.step(Execution{}, steps);
    std::array<double, 2> levels{};
    for (int sample = 0; sample < 100; ++sample) {
      solver.step(Execution{}, 37);
      const State<double> envelope{&solver.current().re, &solver.current().im};
      levels[0] = std::max(levels[0], peak(whole_state(envelope)));
      levels[1] = std::max(levels[1], peak(whole_state(solver.auxiliary_state())));
    }
    return levels;
  };
  const auto early = levels_after(5000);
  const auto late = levels_after(90000);
  CAPTURE(geometry, scheme, kappa, early, late);
  CHECK(late[0] < 1e-6 * early[0]);
  // Poles on a layer's vacuum side act on nothing and keep their size, up to the sampling.
  CHECK(late[1] < 1.01 * early[1]);
}

TEST_CASE("Layers that are known to grow are refused", "[envelope]") {
  const Grid grid = cylinder(4, 4, 1, 1, 1);
  const auto make = [&](Scheme scheme, const pml::Profile& profile) {
    envelope::Solver<double>(Domain(grid, around_axis(conductor, layer(4))), 0.3,
                             {on_all_faces(profile), scheme, {}});
  };
  CHECK_THROWS_WITH(make(Scheme::chain, pml::Polynomial{}), mentions("alpha > 0"));
  CHECK_THROWS_WITH(make(Scheme::staggered,
                         [](double u) {
                           return pml::Stretch{u, 1, u};
                         }),
                    mentions("same throughout"));
}

TEST_CASE("The shape of a sweep changes no bit of the envelope", "[envelope]") {
  const Geometry geometry = GENERATE(all_geometries());
  const Grid grid = beam_grid(geometry, 37, 5, 1, 2);
  const auto run = [&](const Sweep& sweep) {
    envelope::Solver<double> solver(
        Domain(grid, beam_faces(grid, layer(3), layer(5))), 0.5,
        {on_all_faces<pml::Profile>(pml::Polynomial{}), Scheme::staggered, {}});
    solver.set_sweep(sweep);
    start_from_noise(solver, 15);
    solver.step(Execution{}, 13);
    return whole_state(solver.state());
  };
  const Values expected = run({0, 1});
  for (const Sweep sweep : {Sweep{1, 1}, Sweep{5, 9}, Sweep{}})
    CHECK(distance(run(sweep), expected) == 0);
}

}  // namespace anechoic::test
