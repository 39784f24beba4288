#include <anechoic/pml/injection.hpp>
#include <anechoic/pml/maxwell.hpp>

#include "support/fields.hpp"

namespace anechoic::test {
namespace {

constexpr double twelfth = 2 * pi / 12;
constexpr double twelfth_step = twelfth / 2;
constexpr double ramp = 25;

double centred(double k, double spacing) { return 2 / spacing * std::sin(k * spacing / 2); }

/// A plane wave of unit frequency that solves Yee's equations exactly, once it has risen smoothly.
struct PlaneWave {
  Point k;
  Point e;
  Point b;

  /// `out` is the part of E that points out of the plane of x and y.
  explicit PlaneWave(const Point& direction, double out = 0.8) {
    const double in = std::sqrt(1 - out * out);
    // The mesh's differences of the phase point along `direction`, and E and B are across it.
    for (int a = 0; a < 3; ++a)
      k[a] = 2 / twelfth * std::asin(direction[a] * centred(1, twelfth_step) * twelfth / 2);
    const auto& [x, y, z] = direction;
    const double across = std::hypot(x, y);
    const Point in_plane{-y / across, x / across, 0};
    const Point out_of_plane{-z * x / across, -z * y / across, across};
    for (int a = 0; a < 3; ++a) {
      e[a] = in * in_plane[a] + out * out_of_plane[a];
      b[a] = in * out_of_plane[a] - out * in_plane[a];
    }
  }

  std::vector<std::complex<double>> on(const Grid& grid, FieldKind kind, int c, const Box& box,
                                       double time) const {
    std::vector<std::complex<double>> values;
    for_each_point(box, [&](const Index& p) {
      double phase = -time;
      for (int a = 0; a < grid.dimensions(); ++a)
        phase += k[a] * grid.position(a, p[a], grid.stagger(kind, c));
      const double risen = std::erfc(phase / ramp + 4) / 2;
      values.push_back((kind == electric ? e : b)[c] * std::polar(risen, phase));
    });
    return values;
  }

  pml::IncidentWave incident(const Grid& grid) const {
    const auto sampler = [*this, grid](FieldKind kind, int c, const Box& box) -> pml::Sampler {
      return [*this, grid, kind, c, box](double time) { return on(grid, kind, c, box, time); };
    };
    return {sampler, 1, 2};
  }
};

template <class Real>
struct Lit {
  ByFace<pml::Profile> profiles =
      on_all_faces<pml::Profile>(tuned(6, twelfth, twelfth_step, {0.5, 1.6}));
  Maxwell<Real> solver;
  std::shared_ptr<pml::Injection<Real>> injection;

  Lit(Index cells, const ByFace<Face>& faces, const PlaneWave& wave, double until = HUGE_VAL)
      : solver(
            pml::make_solver<Real>(Domain(centred_grid(cells, {twelfth, twelfth, twelfth}), faces),
                                   twelfth_step, profiles)),
        injection(std::make_shared<pml::Injection<Real>>(solver.domain(), twelfth_step, profiles)) {
    pml::IncidentWave incident = wave.incident(grid());
    incident.until = until;
    for (int axis = 0; axis < grid().dimensions(); ++axis) {
      for (const int side : {low, high}) {
        if (faces[axis][side].absorbs()) injection->add_wave(axis, side, incident);
      }
    }
    solver.add(injection);
  }

  const Grid& grid() const { return solver.domain().grid(); }
  double time() const { return static_cast<double>(solver.steps_done()) * twelfth_step; }

  void run(int steps, bool half_pushes = false) {
    for (int n = 0; n < steps; ++n) {
      injection->prepare(Execution{}, time());
      solver.advance_b(Execution{}, half_pushes ? Push::first_half : Push::whole);
      if (half_pushes) solver.advance_b(Execution{}, Push::second_half);
      solver.advance_e(Execution{});
    }
  }

  /// σ dt at the layers' first half cell.
  double first_damping() const { return profiles[0][low](0.5 / 6).sigma * twelfth_step; }

  /// The largest difference of E on a box from so many times the wave's.
  double error(const PlaneWave& wave, const Box& box, double times = 1) {
    double largest = 0;
    for (int c = 0; c < 3; ++c) {
      const Values held = solver.field(electric, c).read(Execution{}, box);
      const auto exact = wave.on(grid(), electric, c, box, time());
      for (std::size_t n = 0; n < held.size(); ++n)
        largest = std::max(largest, std::abs(held[n] - times * exact[n].real()));
    }
    return largest;
  }
};

constexpr int steps_to_settle = 850;

}  // namespace

TEMPLATE_TEST_CASE("An oblique wave fills the box and stays out of the layers", "[pml]", double,
                   float) {
  const bool wall = GENERATE(false, true);
  const PlaneWave wave({0.8, -0.6, 0}, wall ? 0.8 : 0);
  Lit<TestType> lit({11, 8, 0},
                    {{{layer(6), wall ? silver_muller : layer(6)}, {layer(6), layer(6)}}}, wave);
  lit.run(steps_to_settle);
  CHECK(lit.error(wave, lit.grid().box()) < 5e-6);
  CHECK(lit.error(wave, lit.grid().box().spanning(0, -5, 0), 0) < 5e-6);
}

TEST_CASE("Edges of layers and half pushes leak less than the first half cell damps",
          "[pml][long]") {
  const bool flat = GENERATE(true, false);
  const PlaneWave wave(flat ? Point{0.8, -0.6, 0} : Point{-2.0 / 3, 1.0 / 3, 2.0 / 3});
  Lit<double> lit({5, 4, flat ? 0 : 3}, on_all_faces(layer(6)), wave);
  lit.run(steps_to_settle, flat);
  REQUIRE(lit.first_damping() < 2e-3);
  CHECK(lit.error(wave, lit.grid().box()) < lit.first_damping());
}

TEST_CASE("Injection ends at its time", "[pml]") {
  const PlaneWave wave({1, 0, 0});
  Lit<double> lit({11, 2, 0}, {{{layer(6), layer(6)}, {periodic, periodic}}}, wave, 20);
  lit.run(steps_to_settle / 2);
  CHECK(lit.error(wave, lit.grid().box(), 0) < 1e-6);
  CHECK(lit.error(wave, lit.grid().box()) > 0.3);
}

TEST_CASE("Injection names the cause of its misuse", "[pml]") {
  const PlaneWave wave({1, 0, 0});
  Lit<double> lit({6, 2, 0}, {{{layer(6), layer(6)}, {periodic, periodic}}}, wave);
  CHECK_THROWS_WITH(lit.injection->add_wave(1, low, wave.incident(lit.grid())),
                    mentions("face that absorbs"));
  const FieldAtFace ahead{0, high, 1, lit.grid().box().plane(0, 6), {1, 1}};
  CHECK_THROWS_WITH(lit.injection->set_bunches(Execution{}, {{ahead, 0, 0.5}}),
                    mentions("move along a layer"));
  CHECK_THROWS_WITH(lit.solver.step(Execution{}), mentions("prepare()"));
  lit.injection->add_wave(0, low, {[](FieldKind, int, const Box&) -> pml::Sampler {
                            return [](double) { return pml::Sampler::result_type(1); };
                          }});
  CHECK_THROWS_WITH(lit.injection->prepare(Execution{}, 0), mentions("each point"));
}

}  // namespace anechoic::test
