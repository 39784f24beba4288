#include <anechoic/core/yee.hpp>
#include <anechoic/pml/maxwell.hpp>

#include "support/fields.hpp"

namespace anechoic::test {
namespace {

constexpr double tenth = 2 * pi / 10;
constexpr double tenth_step = tenth / 2;

/// A tilted dipole off the centre, which lights faces, edges and corners.
template <class Real = double>
Maxwell<Real> dipole(Index cells, const ByFace<Face>& faces) {
  ByFace<pml::Profile> profiles;
  for (int axis = 0; axis < 3; ++axis) {
    for (const int side : {low, high}) {
      const int thickness = faces[axis][side].layer_cells;
      if (thickness > 0) profiles[axis][side] = tuned(thickness, tenth, tenth_step, {0.5, 1.6});
    }
  }
  auto solver = pml::make_solver<Real>(Domain(centred_grid(cells, {tenth, tenth, tenth}), faces),
                                       tenth_step, profiles);
  for (int c = 0; c < 3; ++c) {
    add_current(solver, c, [c](const Point& x) {
      return (c - 0.7) * std::exp(-std::pow(x[0] - 0.5, 2) - std::pow(x[1] + 0.3, 2) - x[2] * x[2]);
    });
  }
  return solver;
}

using Sides = std::array<Face, 2>;

/// Runs noise in a small box, and returns the energy at the end over that at the start.
double energy_ratio(const ByFace<Face>& faces, int steps, unsigned seed) {
  const Grid grid = centred_grid({3, 5, 4}, {1, 0.8, 1.2});
  auto solver = pml::make_solver<double>(Domain(grid, faces), 0.99 * yee_time_step_limit(grid),
                                         on_all_faces<pml::Profile>(pml::Polynomial{4, 2, 2, 2}));
  start_from_noise(solver, seed);
  const double initial = energy(solver);
  solver.step(Execution{}, steps);
  return energy(solver) / initial;
}

}  // namespace

TEST_CASE("Six different layers on an odd box match a wide box", "[pml][long]") {
  auto small = dipole({19, 17, 21},
                      {{{layer(10), layer(11)}, {layer(12), layer(13)}, {layer(15), layer(14)}}});
  auto wide = dipole({83, 81, 85}, on_all_faces(conductor));
  CHECK(echo(small, wide, 170) < 1e-5);
}

TEMPLATE_TEST_CASE("Both polarisations leave a 2D box", "[pml]", double, float) {
  auto small = dipole<TestType>({31, 27, 0}, on_all_faces(layer(10)));
  auto wide = dipole({131, 127, 0}, on_all_faces(conductor));
  CHECK(echo(small, wide, 220) < 2e-5);
}

TEST_CASE("Layers meet conductors and periodic faces without an echo", "[pml]") {
  const Sides y = GENERATE(Sides{conductor, conductor}, Sides{periodic, periodic});
  auto small = dipole({31, 4, 0}, {{{layer(16), layer(16)}, y}});
  auto wide = dipole({141, 4, 0}, {{{conductor, conductor}, y}});
  CHECK(echo(small, wide, 220) < 1e-3);
}

TEST_CASE("Two half pushes of B are the whole push", "[pml]") {
  const ByFace<Face> faces{{{layer(4), layer(3)}, {layer(5), silver_muller}, {layer(2), layer(6)}}};
  auto whole = dipole({7, 6, 5}, faces);
  auto halves = dipole({7, 6, 5}, faces);
  check_half_pushes(whole, halves);
}

TEST_CASE("div B stays at round-off", "[pml]") {
  auto solver =
      dipole({9, 8, 7}, {{{layer(4), silver_muller}, {periodic, periodic}, {conductor, layer(3)}}});
  solver.step(Execution{}, 90);
  const Box cells{{}, {9, 7, 7}};
  Values divergence(cells.volume());
  for (int c = 0; c < 3; ++c) {
    const Values below = solver.field(magnetic, c).read(Execution{}, cells);
    const Values above = solver.field(magnetic, c).read(Execution{}, cells.moved(c, 1));
    for (std::size_t n = 0; n < below.size(); ++n) divergence[n] += above[n] - below[n];
  }
  REQUIRE(totals(solver).peak_b > 0.01);
  CHECK(peak(divergence) < 1e-14);
}

TEST_CASE("Every mix of layer, conductor and periodic faces is bounded", "[pml]") {
  const std::array<Sides, 5> choices{{{conductor, conductor},
                                      {periodic, periodic},
                                      {layer(2), conductor},
                                      {conductor, layer(3)},
                                      {layer(3), layer(2)}}};
  for_each_point({{}, {5, 5, 5}}, [&](const Index& mix) {
    CAPTURE(mix[0], mix[1], mix[2]);
    const double ratio =
        energy_ratio({choices[mix[0]], choices[mix[1]], choices[mix[2]]}, long_run(10000), 5);
    const bool closed = std::max({mix[0], mix[1], mix[2]}) < 2;
    CHECK((closed ? std::abs(ratio - 1) < 1e-11 : ratio < 1));
  });
}

TEST_CASE("Silver-Muller walls mix with all others", "[pml]") {
  const std::array<Face, 3> choices{silver_muller, conductor, layer(2)};
  std::mt19937 random(6);
  for (int trial = 0; trial < 30; ++trial) {
    ByFace<Face> faces{};
    for (Sides& sides : faces) sides = {choices[random() % 3], choices[random() % 3]};
    faces[trial % 3][trial % 2] = silver_muller;
    CAPTURE(trial);
    CHECK(energy_ratio(faces, long_run(10000), trial) < 1);
  }
}

TEST_CASE("Nothing grows or lingers in 100000 steps", "[pml][long]") {
  const Index cells = GENERATE(Index{16, 14, 0}, Index{6, 5, 4});
  const ByFace<Face> faces = on_all_faces(layer(cells[2] == 0 ? 10 : 4));
  SECTION("after a pulse") {
    auto solver = dipole(cells, faces);
    solver.step(Execution{}, 80);
    const double largest = totals(solver).peak_e;
    solver.step(Execution{}, 100000);
    CHECK(totals(solver).peak_e < 1e-6 * largest);
    CHECK(totals(solver).peak_b < 1e-6 * largest);
  }
  SECTION("from noise") {
    auto solver = dipole(cells, faces);
    start_from_noise(solver, 7);
    check_noise_settles(solver);
  }
}

TEST_CASE("The shape of a sweep changes no bit", "[pml]") {
  const ByFace<Face> faces = GENERATE(
      ByFace<Face>{{{layer(3), silver_muller}, {silver_muller, layer(2)}, {layer(2), layer(4)}}},
      ByFace<Face>{{{periodic, periodic}, {periodic, periodic}, {conductor, layer(2)}}});
  const Index cells = GENERATE(Index{41, 23, 0}, Index{37, 13, 5});
  const auto run = [&](const Sweep& sweep) {
    auto solver = dipole(cells, faces);
    solver.set_sweep(sweep);
    start_from_noise(solver, 8);
    solver.step(Execution{}, 13);
    return whole_state(solver.state());
  };
  const Values expected = run({0, 1});
  for (const Sweep sweep : {Sweep{1, 1}, Sweep{3, 40}, Sweep{8, 7}, Sweep{16, 100}, Sweep{}}) {
    CHECK(distance(run(sweep), expected) == 0);
  }
}

}  // namespace anechoic::test
