// Noise must not grow in a host's plasma that attached layers continue.
#include <anechoic/attached/maxwell.hpp>

#include "support/fields.hpp"

namespace anechoic::test {
namespace {

/// A host in 2D with Yee's scheme and a cold fluid, in plain loops. It starts from noise.
class FluidHost {
 public:
  /// `density` is a function of x and y, which are 0 at the centre of the box.
  FluidHost(const std::function<double(double, double)>& density, bool moving,
            const pml::PlasmaConditions& conditions) {
    attached::Setup setup{grid_, dt, attached::all_round(grid_, 5)};
    setup.moving = moving;
    setup.arrays_on_host = true;
    attached::MaxwellOptions options;
    options.plasma_conditions = conditions;
    options.plasma = [&](const Index& p, Stagger stagger) {
      return density(grid_.position(0, p[0], stagger), grid_.position(1, p[1], stagger));
    };
    attached::MaxwellBox<double> box{grid_.box(), {}, {}};
    for (int c = 0; c < 3; ++c) {
      box.e[c] = {e_[c].data(), {-1, -1, 0}, {nx + 2, row, 1}, {row, 1, 1}};
      box.b[c] = {b_[c].data(), {-1, -1, 0}, {nx + 2, row, 1}, {row, 1, 1}};
      for_each_point(grid_.box(), [&](const Index& p) {
        const int k = offset_of(p);
        density_[c][k] = options.plasma(p, grid_.stagger(electric, c));
        e_[c][k] = std::sin(1234.5 * k * k + c);
        b_[c][k] = std::sin(1234.5 * k * k + c + 3);
      });
    }
    layers_.emplace(setup, std::vector{box}, options);
  }

  /// The energy of the fields after some steps, over that before. The density does not shift.
  double growth(int steps, double window_velocity) {
    const double before = energy();
    for (int step = 1, shifts = 0; step <= steps; ++step) {
      advance();
      for (; (shifts + 1) * spacing <= window_velocity * step * dt; ++shifts) shift();
    }
    return energy() / before;
  }

 private:
  static constexpr int nx = 16;
  static constexpr int row = 14;
  static constexpr double spacing = 0.5;
  static constexpr double dt = 0.3;
  using Components = std::array<std::array<double, std::size_t{nx + 2} * row>, 3>;

  static int offset_of(const Index& p) { return (p[0] + 1) * row + p[1] + 1; }

  void advance() {
    constexpr double courant = dt / spacing;
    for_each_point(grid_.box(), [&](const Index& p) {
      const int k = offset_of(p);
      b_[0][k] -= courant * (e_[2][k + 1] - e_[2][k]);
      b_[1][k] += courant * (e_[2][k + row] - e_[2][k]);
      b_[2][k] -= courant * (e_[1][k + row] - e_[1][k] - e_[0][k + 1] + e_[0][k]);
    });
    layers_->advance_b();
    for_each_point(grid_.box(), [&](const Index& p) {
      const int k = offset_of(p);
      for (int c = 0; c < 3; ++c) {
        j_[c][k] += dt * density_[c][k] * e_[c][k];
        e_[c][k] -= dt * j_[c][k];
      }
      e_[0][k] += courant * (b_[2][k] - b_[2][k - 1]);
      e_[1][k] -= courant * (b_[2][k] - b_[2][k - row]);
      e_[2][k] += courant * (b_[1][k] - b_[1][k - row] - b_[0][k] + b_[0][k - 1]);
    });
    layers_->advance_e();
  }

  void shift() {
    for (Components* field : {&e_, &b_, &j_}) {
      for (auto& values : *field) std::copy(values.begin() + row, values.end(), values.begin());
    }
    layers_->shift();
  }

  double energy() const {
    double sum = 0;
    for_each_point(grid_.box(), [&](const Index& p) {
      for (int c = 0; c < 3; ++c)
        sum += std::pow(e_[c][offset_of(p)], 2) + std::pow(b_[c][offset_of(p)], 2);
    });
    return sum;
  }

  Grid grid_ = centred_grid({nx, row - 2, 0}, {spacing, spacing, spacing});
  Components e_{};
  Components b_{};
  Components j_{};
  Components density_{};
  std::optional<attached::Maxwell<double>> layers_;
};

}  // namespace

TEST_CASE("A plasma does not grow in the attached layers of a window", "[hosts][long]") {
  const double velocity = GENERATE(0.1, 0.3, 1.0);
  const pml::PlasmaConditions conditions{GENERATE(false, true) ? velocity : 0};
  CAPTURE(velocity, conditions.window_velocity);
  const auto uniform = [](double /*x*/, double /*y*/) { return 0.3; };
  const auto channel = [](double /*x*/, double y) { return 0.02 + 0.3 * std::min(1.0, y * y / 9); };
  CHECK(FluidHost(uniform, true, conditions).growth(long_run(10000), velocity) < 1);
  CHECK(FluidHost(channel, true, conditions).growth(long_run(10000), velocity) < 1);
}

TEST_CASE("A wave in a cavity does not grow in attached layers that know its range of density",
          "[hosts][long]") {
  const auto cavity = [](double x, double y) { return 0.3 * std::min(1.0, (x * x + y * y) / 6); };
  CHECK(FluidHost(cavity, false, {0, {0, 0.3}}).growth(long_run(20000), 0) < 1);
}

}  // namespace anechoic::test
