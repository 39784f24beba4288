// The three-point recurrence to which a layer reduces for a single wave.
#pragma once

#include <anechoic/pml/detail/channel.hpp>
#include <anechoic/pml/reflection.hpp>
#include <complex>
#include <vector>

namespace anechoic::pml::detail {

/// The stretch at every half cell of depth, from 0 to the conductor.
std::vector<Stretch> sample_half_cells(const Profile& profile, int cells);

/// What the trapezoidal rule makes of ∂t on exp(−iωt).
Complex trapezoid_rate(double frequency, double dt);

/// s for a wave on which ∂t acts as `rate`.
inline Complex stretch_factor(const Stretch& s, Complex rate) {
  const Complex q = s.alpha + rate;
  return s.kappa + std::conj(q) * (s.sigma / std::norm(q));
}

/// KΔ: the centred difference across one cell of a Maxwell wave along the normal.
double normal_difference(const Layer& layer, const Wave& wave);

/// Splits a solution, known on two neighbouring nodes in vacuum, into its two plane waves.
double reflected_fraction(Complex inner, Complex outer, double difference);

/// Solves (1/s) δ((1/s) δA) + K²A = 0 from the conductor inwards.
double staggered_reflection(const std::vector<Stretch>& half_cells, Complex rate,
                            double difference);

/// Keeps a solution that grows inwards from overflowing. Returns the factor that it took.
inline double rescale(Complex& a, Complex& b) {
  if (std::norm(a) + std::norm(b) < 1e100) return 1;
  constexpr double factor = 1e-50;
  a *= factor;
  b *= factor;
  return factor;
}

}  // namespace anechoic::pml::detail
