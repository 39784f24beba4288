// A layer's reflection by other routes than the library's, to check that one against.
#pragma once

#include <anechoic/pml/detail/recurrence.hpp>
#include <anechoic/pml/detail/stretched_radius.hpp>

namespace anechoic::test {

using pml::detail::Complex;

/// Solves (1/s) δ((1/s) δA) + K²A = 0 node by node, and splits the result into two plane waves.
inline double flat_reflection(const std::vector<pml::Stretch>& half_cells, Complex rate,
                              double difference) {
  Complex value = 0;
  Complex slope = 1;
  for (std::size_t node = half_cells.size() - 1; node > 0; node -= 2) {
    value -= pml::detail::stretch_factor(half_cells[node - 1], rate) * slope;
    slope +=
        pml::detail::stretch_factor(half_cells[node - 2], rate) * difference * difference * value;
  }
  const Complex advance = std::polar(1.0, 2 * std::asin(difference / 2));
  return std::abs(value - slope - value / advance) / std::abs(value - slope - value * advance);
}

/// r δA / A at the face, for (1/r̃s) δ((r̃/s) δA) + (K² − m²/r̃²) A = 0, as a continued fraction.
inline Complex radial_admittance(const std::vector<pml::Stretch>& half_cells,
                                 const pml::detail::Channel& wave) {
  const auto radii = pml::detail::stretched_radius(half_cells, wave.inner_cells);
  Complex admittance = wave.on_half_points ? 0 : 1e100;
  for (std::size_t n = half_cells.size() - 1; n-- > 0;) {
    const Complex s = pml::detail::stretch_factor(half_cells[n], wave.rate);
    const Complex r = pml::detail::stretch_factor(radii[n], wave.rate);
    if ((n % 2 == 1) == wave.on_half_points) {
      admittance += s * (r * wave.difference * wave.difference - 1.0 * wave.mode * wave.mode / r);
    } else {
      admittance = 1.0 / (1.0 / admittance - s / r);
    }
  }
  return admittance;
}

}  // namespace anechoic::test
