#include <algorithm>
#include <anechoic/pml/cut_off.hpp>
#include <anechoic/pml/detail/recurrence.hpp>
#include <cmath>
#include <limits>

namespace anechoic::pml {

double phase_per_cell(const Layer& layer, const WeightedWave& wave) {
  const Exposure alone = plane_exposure(layer, {wave});
  return alone.channels.empty() ? std::numeric_limits<double>::quiet_NaN()
                                : 2 * std::asin(alone.channels.front().difference.real() / 2);
}

std::vector<double> carried_angles(const Band& band, const Layer& layer, double frequency,
                                   double density) {
  const double in_vacuum = detail::normal_difference(layer, {frequency, 0});
  const double head_on =
      std::sqrt(in_vacuum * in_vacuum - density * layer.cell_size * layer.cell_size);
  if (!(head_on > 0)) return {};
  const double least = head_on * std::cos(band.max_angle);
  const double most = head_on * std::cos(band.min_angle);
  // Up to this KΔ the reflection varies with its logarithm, and above it ever faster.
  constexpr double smooth = 0.9;
  if (most <= smooth) return band.angles();
  std::vector<double> angles;
  if (least < smooth) angles = Band{1, 1, std::acos(smooth / head_on), band.max_angle}.angles();
  if (least >= smooth && least < 2) angles.push_back(band.max_angle);
  for (const double difference : {1.0, 1.1, 1.2, 1.3, 1.4, 1.5, 1.6, 1.7, 1.78, 1.85, 1.9, 1.95}) {
    if (least < difference && difference < most) angles.push_back(std::acos(difference / head_on));
  }
  if (most < 2) angles.push_back(band.min_angle);
  return angles;
}

double resolved_share(double phase) {
  return std::exp(-std::pow(std::max(0.0, phase - 0.7) / 0.4, 2));
}

double mobility(double phase) { return std::min(1.0, std::pow(1 + std::cos(phase), 2)); }

std::vector<WeightedWave> resolved_waves(const Band& band, const Layer& layer, double finest) {
  if (layer.cell_size <= finest) return band.weighted_waves();
  std::vector<WeightedWave> waves;
  for (const double frequency : band.frequencies()) {
    for (const double angle : carried_angles(band, layer, frequency)) {
      const double phase = phase_per_cell(layer, {{frequency, angle}});
      if (std::isnan(phase)) continue;
      const double share = resolved_share(phase) / resolved_share(phase * finest / layer.cell_size);
      waves.push_back({{frequency, angle}, band.weight(frequency) * share});
    }
  }
  return waves;
}

}  // namespace anechoic::pml
