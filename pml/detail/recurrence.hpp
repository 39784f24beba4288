// The transfer recurrence to which a layer reduces for one wave. From the conductor inwards, half
// cells add in turn to the flux and to the value,
//   flux += (K² s r̃ − m² s/r̃) value,      value −= (s/r̃) flux,
// with r̃ = 1 on a flat face. The admittance flux/value at the face gives the reflection.
#pragma once

#include <anechoic/pml/detail/channel.hpp>
#include <anechoic/pml/reflection.hpp>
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

/// Keeps a solution that grows inwards from overflowing. Returns the factor that it took.
inline double rescale(Complex& a, Complex& b) {
  if (std::norm(a) + std::norm(b) < 1e100) return 1;
  constexpr double factor = 1e-50;
  a *= factor;
  b *= factor;
  return factor;
}

/// Solves one layer for one channel after another, in the same memory.
class Recurrence {
 public:
  /// `half_cells` is the stretch at every half cell of depth, from 0 to the conductor.
  explicit Recurrence(std::vector<Stretch> half_cells);

  /// The reflected amplitude times the channel's weight.
  Complex echo(const Channel& channel);
  /// How the last echo changes with σ at each half cell, given a trapezoidal radius.
  const std::vector<Complex>& slopes(const Channel& channel);

 private:
  struct HalfCell {
    Complex over_q;  ///< ∂s/∂σ
    Complex s;
    Complex radius;
    Complex over_radius;
    Complex drag;        ///< What collisions add to K².
    Complex drag_slope;  ///< Its derivative by σ.
  };

  void prepare(const Channel& channel);
  void prepare_collisions(const Channel& channel);

  std::vector<Stretch> stretches_;
  std::vector<HalfCell> cells_;
  std::vector<Complex> sources_;  ///< The value or the flux that each half cell read.
  Complex rate_ = 0;
  int inner_cells_ = -1;
  double kappa_per_sigma_ = 0;
  Collisions collisions_;
  Complex sensitivity_;
  std::vector<Complex> slopes_;
};

/// For each wave the largest reflection among its channels, or NaN if it has none.
Echo echo_of(int cells, std::vector<std::vector<Channel>> channels_by_wave);

}  // namespace anechoic::pml::detail
