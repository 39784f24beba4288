#include <algorithm>
#include <anechoic/pml/tuner.hpp>
#include <cmath>
#include <limits>
#include <utility>

namespace anechoic::pml {
namespace {

struct Minimum {
  double at;
  double value;
};

// A scan finds the deepest valley, and golden sections then find its floor.
template <class Cost>
Minimum minimise(const Cost& cost, double from, double to, int scan_steps) {
  const double step = (to - from) / scan_steps;
  Minimum best{from, cost(from)};
  const auto improves = [&](double at) {
    const double value = cost(at);
    if (!(value < best.value)) return false;
    best = {at, value};
    return true;
  };
  for (int n = 1; n <= scan_steps; ++n) improves(from + n * step);

  double left = std::max(from, best.at - step);
  double right = std::min(to, best.at + step);
  for (int n = 0; n < 10; ++n) {
    const double centre = best.at;
    const bool rightwards = right - centre > centre - left;
    const double trial = centre + 0.382 * ((rightwards ? right : left) - centre);
    if (improves(trial)) {
      (rightwards ? left : right) = centre;
    } else {
      (rightwards ? right : left) = trial;
    }
  }
  return best;
}

}  // namespace

std::vector<Wave> Band::waves() const {
  constexpr int frequencies = 5;
  constexpr int angles = 12;
  const auto between = [](double first, double last, int n, int count) {
    return first * std::pow(last / first, n / (count - 1.0));
  };
  std::vector<Wave> lattice;
  for (int f = 0; f < frequencies; ++f) {
    for (int a = 0; a < angles; ++a) {
      const double cosine = between(std::cos(min_angle), std::cos(max_angle), a, angles);
      lattice.push_back({between(min_frequency, max_frequency, f, frequencies),
                         std::acos(std::min(1.0, cosine))});
    }
  }
  return lattice;
}

double worst(const std::vector<double>& reflections) {
  double largest = std::numeric_limits<double>::quiet_NaN();
  for (const double reflection : reflections) largest = std::fmax(largest, reflection);
  return largest;
}

Polynomial tune(const Echo& echo, const Layer& layer, double alpha) {
  const auto profile = [&](double log_strength, double order) {
    return Polynomial{std::exp(log_strength) / layer.cell_size, order, 1, 1, alpha};
  };
  // The strength is σΔ at the conductor: a few for head-on waves, thousands for grazing ones.
  const auto best_strength = [&](double order) {
    return minimise([&](double log_strength) { return worst(echo(profile(log_strength, order))); },
                    std::log(0.1), std::log(1e5), 14);
  };
  const double order =
      minimise([&](double trial) { return best_strength(trial).value; }, 1, 9, 8).at;
  return profile(best_strength(order).at, order);
}

}  // namespace anechoic::pml
