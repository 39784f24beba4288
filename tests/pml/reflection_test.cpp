#include <anechoic/pml/maxwell.hpp>
#include <complex>

#include "support/fields.hpp"

namespace anechoic::test {
namespace {

constexpr double spacing = 2 * pi / 16;
constexpr double time_step = spacing / 2;

/// The unit-frequency part of E at two neighbouring points between a current sheet and a layer,
/// split into the waves that come and go.
double measured_reflection(const pml::Profile& profile, double angle, int component, int side) {
  constexpr int rows = 16;
  const double transverse = 2 / time_step * std::sin(time_step / 2) * std::sin(angle);
  const double row_size = angle == 0 ? spacing : 2 * std::sin(pi / rows) / transverse;
  const Grid grid = centred_grid({40, rows, 0}, {spacing, row_size, 1});
  ByFace<Face> faces = on_all_faces(periodic);
  ByFace<pml::Profile> profiles;
  faces[0] = {layer(30), layer(30)};
  profiles[0].fill(tuned(30, spacing, time_step, {0.7, 1.3, 0, 1.55}));
  faces[0][side] = layer(10);
  profiles[0][side] = profile;
  auto solver = pml::make_solver<double>(Domain(grid, faces), time_step, profiles);
  const double k = angle == 0 ? 0 : 2 * pi / grid.length(1);
  const double width = 150;
  add_current(
      solver, component,
      [&](const Point& x) { return std::abs(x[0]) < spacing / 2 ? std::cos(k * x[1]) : 0; },
      [&](double t) { return std::sin(t) * std::exp(-std::pow(t / width - 4, 2)); });

  const int first = side == high ? 30 : 9;
  std::array<std::complex<double>, 2> spectrum{};
  constexpr int stride = 4;
  for (int step = stride; step * time_step < 9 * width; step += stride) {
    solver.step(Execution{}, stride);
    const Values pair =
        solver.field(electric, component).read(Execution{}, {{first, 0, 0}, {first + 2, 1, 1}});
    for (int n = 0; n < 2; ++n)
      spectrum[n] += pair[side == high ? n : 1 - n] * std::polar(1.0, step * time_step);
  }
  const double normal = 2 / time_step * std::sin(time_step / 2) * std::cos(angle);
  const auto shift = std::polar(1.0, 2 * std::asin(normal * spacing / 2));
  return std::abs(spectrum[1] - spectrum[0] * shift) / std::abs(spectrum[1] - spectrum[0] / shift);
}

}  // namespace

TEST_CASE("The predicted reflection is the measured one", "[pml][long]") {
  const double angle = GENERATE(0, 45, 70) * pi / 180;
  const auto [component, side] = GENERATE(std::pair(1, low), std::pair(2, high));
  for (const pml::Polynomial& profile : {pml::Polynomial{}, tuned(10, spacing, time_step)}) {
    const double predicted =
        pml::plane_echo({10, spacing, time_step}, {{1, angle}})(profile).front();
    CAPTURE(angle, component, profile.sigma_max, predicted);
    CHECK(measured_reflection(profile, angle, component, side) == Approx(predicted).epsilon(0.05));
  }
}

TEST_CASE("A weak, finely resolved layer reflects exp(-2 cos(angle) integral of sigma)", "[pml]") {
  const double angle = GENERATE(0.0, 0.7, 1.3);
  const double predicted =
      pml::plane_echo({400, 0.01, 0.005}, {{1, angle}})(pml::Polynomial{2, 3, 2, 2}).front();
  CHECK(predicted == Approx(std::exp(-2 * std::cos(angle) * 2 * 4 / 4)).epsilon(1e-3));
}

TEST_CASE("No polynomial beats the tuned one", "[pml]") {
  std::mt19937 random(4);
  std::uniform_real_distribution<double> uniform;
  for (int trial = 0; trial < 6; ++trial) {
    const double cell = 0.02 + 0.5 * uniform(random);
    const pml::Layer shape{4 + 3 * trial, cell, cell / 2};
    const pml::Echo model =
        pml::plane_echo(shape, pml::Band{0.7, 1.3, 0, 0.8 + 0.7 * uniform(random)}.waves());
    const double best = pml::worst(model(pml::tune(model, shape)));
    for (int rival = 0; rival < 100; ++rival) {
      const pml::Polynomial profile{std::exp(4 * uniform(random)) / cell, 1 + 7 * uniform(random),
                                    1, 1};
      CHECK(pml::worst(model(profile)) > 0.8 * best);
    }
  }
}

TEST_CASE("A profile that would amplify is refused", "[pml]") {
  const Domain domain(centred_grid({4, 4, 0}, {1, 1, 1}), on_all_faces(layer(3)));
  const auto make = [&](const pml::Profile& profile) {
    pml::make_solver<double>(domain, 0.5, on_all_faces(profile));
  };
  CHECK_THROWS_WITH(make(pml::Polynomial{-1}), mentions("sigma >= 0"));
  CHECK_THROWS_WITH(make(pml::Polynomial{1, 2, 0.5}), mentions("kappa >= 1"));
  CHECK_THROWS_WITH(make({}), mentions("needs a profile"));
}

}  // namespace anechoic::test
