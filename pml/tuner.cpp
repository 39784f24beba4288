#include <algorithm>
#include <anechoic/pml/detail/minimax.hpp>
#include <anechoic/pml/tuner.hpp>
#include <cmath>
#include <limits>
#include <stdexcept>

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

double between(double first, double last, int n, int count) {
  return first * std::pow(last / first, n / (count - 1.0));
}

Tabulated tabulate(const Profile& profile, int cells, double alpha) {
  Tabulated table{{}, alpha};
  for (int n = 1; n < 2 * cells; ++n) table.sigma.push_back(profile(n / (2.0 * cells)).sigma);
  return table;
}

// It only has to start the search, so a sample of the waves will do.
Tabulated best_power_law(const Exposure& exposure, double alpha) {
  constexpr std::size_t most_channels = 200;
  Exposure sample{exposure.layer, {}};
  const std::size_t count = exposure.channels.size();
  const std::size_t taken = std::min(count, most_channels);
  for (std::size_t n = 0; n < taken; ++n)
    sample.channels.push_back(exposure.channels[n * count / taken]);
  const int cells = exposure.layer.cells;
  const auto echo = [&](const Profile& profile) {
    return std::vector{weighted_echo(sample, tabulate(profile, cells, alpha))};
  };
  return tabulate(tune(echo, exposure.layer, alpha), cells, alpha);
}

}  // namespace

std::vector<Wave> Band::waves() const {
  constexpr int frequencies = 5;
  constexpr int directions = 12;
  std::vector<Wave> lattice;
  for (int f = 0; f < frequencies; ++f) {
    for (int a = 0; a < directions; ++a) {
      const double cosine = between(std::cos(min_angle), std::cos(max_angle), a, directions);
      lattice.push_back({between(min_frequency, max_frequency, f, frequencies),
                         std::acos(std::min(1.0, cosine))});
    }
  }
  return lattice;
}

double Band::weight(double frequency) const {
  // Long waves cost a layer little, and those near the mesh's limit would cost it everything.
  constexpr double long_waves = 1e-2;
  if (frequency < min_frequency)
    return std::max(long_waves, std::pow(frequency / min_frequency, 4));
  return std::min(1.0, std::pow(max_frequency / frequency, 12));
}

std::vector<double> Band::frequencies() const {
  std::vector<double> all;
  const auto add = [&](double frequency) { all.push_back(frequency); };
  for (const double factor : {0.03, 0.3, 0.7}) add(factor * min_frequency);
  const int count =
      std::clamp(static_cast<int>(8 * std::log(max_frequency / min_frequency)) + 2, 3, 30);
  for (int n = 0; n < count; ++n) add(between(min_frequency, max_frequency, n, count));
  for (const double factor : {1.15, 1.35, 1.6}) add(factor * max_frequency);
  return all;
}

std::vector<WeightedWave> Band::weighted_waves() const {
  std::vector<WeightedWave> all;
  for (const double frequency : frequencies()) {
    for (const double angle : angles()) all.push_back({{frequency, angle}, weight(frequency)});
  }
  return all;
}

std::vector<double> Band::angles() const {
  const double most = std::cos(min_angle);
  const double least = std::cos(max_angle);
  const int count = std::min(static_cast<int>(6 * std::log(most / least)) + 8, 40);
  std::vector<double> all(count);
  for (int n = 0; n < count; ++n) all[n] = std::acos(std::min(1.0, between(most, least, n, count)));
  return all;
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

Tabulated tune(const Exposure& exposure, double alpha) {
  if (exposure.channels.empty())
    throw std::invalid_argument("the mesh carries none of the layer's waves");
  Tabulated table = best_power_law(exposure, alpha);
  constexpr int most_free_cells = 32;
  if (table.cells() <= most_free_cells) return detail::minimax(exposure.channels, table);
  // A thinner free profile, with vacuum before it, can beat the power law.
  Exposure thinner = exposure;
  thinner.layer.cells = most_free_cells;
  Tabulated padded = tune(thinner, alpha);
  padded.sigma.insert(padded.sigma.begin(), table.sigma.size() - padded.sigma.size(), 0.0);
  return weighted_echo(exposure, padded) < weighted_echo(exposure, table) ? padded : table;
}

Stretch TabulatedWithKappa::operator()(double u) const {
  Stretch stretch = table(u);
  stretch.kappa += kappa_per_sigma * stretch.sigma;
  return stretch;
}

TabulatedWithKappa tune_with_kappa(Exposure exposure, double kappa_per_sigma, double alpha) {
  for (detail::Channel& channel : exposure.channels) channel.kappa_per_sigma = kappa_per_sigma;
  return {tune(exposure, alpha), kappa_per_sigma};
}

}  // namespace anechoic::pml
