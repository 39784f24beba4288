#include <anechoic/pml/detail/recurrence.hpp>
#include <anechoic/pml/reflection.hpp>
#include <cmath>
#include <limits>
#include <utility>

namespace anechoic::pml {
namespace detail {

std::vector<Stretch> sample_half_cells(const Profile& profile, int cells) {
  std::vector<Stretch> samples;
  for (int n = 0; n <= 2 * cells; ++n) samples.push_back(stretch_at_depth(profile, n / 2.0, cells));
  return samples;
}

Complex trapezoid_rate(double frequency, double dt) {
  return {0, -2 / dt * std::tan(frequency * dt / 2)};
}

double normal_difference(const Layer& layer, const Wave& wave) {
  const double phase = wave.frequency * layer.dt / 2;
  if (std::cos(std::min(phase, 2.0)) <= 0) return std::numeric_limits<double>::quiet_NaN();
  return 2 / layer.dt * std::sin(phase) * std::cos(wave.angle) * layer.cell_size;
}

double reflected_fraction(Complex inner, Complex outer, double difference) {
  const Complex advance = std::exp(Complex(0, 2 * std::asin(difference / 2)));
  return std::abs(inner - outer / advance) / std::abs(inner - outer * advance);
}

double staggered_reflection(const std::vector<Stretch>& half_cells, Complex rate,
                            double difference) {
  Complex value = 0;
  Complex slope = 1;
  for (std::size_t node = half_cells.size() - 1; node > 0; node -= 2) {
    value -= stretch_factor(half_cells[node - 1], rate) * slope;
    slope += stretch_factor(half_cells[node - 2], rate) * difference * difference * value;
    rescale(value, slope);
  }
  return reflected_fraction(value - slope, value, difference);
}

}  // namespace detail

Echo plane_echo(const Layer& layer, std::vector<Wave> waves) {
  return [layer, waves = std::move(waves)](const Profile& profile) {
    const std::vector<Stretch> half_cells = detail::sample_half_cells(profile, layer.cells);
    std::vector<double> reflections;
    reflections.reserve(waves.size());
    for (const Wave& wave : waves) {
      reflections.push_back(
          detail::staggered_reflection(half_cells, detail::trapezoid_rate(wave.frequency, layer.dt),
                                       detail::normal_difference(layer, wave)));
    }
    return reflections;
  };
}

}  // namespace anechoic::pml
