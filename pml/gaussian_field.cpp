#include <anechoic/pml/gaussian_field.hpp>

namespace anechoic::pml {

using vectors::Complex;
using vectors::cross;
using vectors::dot;

struct GaussianField::Place {
  double s;
  double u;
  double v;
  Complex narrowing;  ///< −i zR/q
  Complex inverse_q;
};

struct GaussianField::Scalar {
  Complex value;
  Complex delay;  ///< The argument of f.
};

GaussianField::GaussianField(const GaussianShape& shape, const MeshWave& wave, Geometry geometry,
                             double mesh_frequency)
    : shape_(shape),
      wave_(wave),
      two_dimensional_(geometry == Geometry::cartesian_2d),
      mesh_frequency_(mesh_frequency),
      inverse_rayleigh_(2 / (shape.frequency * std::pow(shape.waist, 2))),
      spreading_(wave.diffraction *
                 (1 + (two_dimensional_ ? 3 : 4) / std::pow(shape.frequency * shape.waist, 2))),
      tau_squared_(std::pow(shape.duration, 2) / (2 * std::log(2))),
      second_across_(cross(shape.direction, shape.across)),
      field_v_(vectors::unit(cross(wave.direction, shape.across))),
      field_u_(cross(field_v_, wave.direction)),
      jones_{dot(shape.polarization, shape.across), dot(shape.polarization, second_across_)} {}

Complex GaussianField::scalar(const vectors::Point& x, double time) const {
  return scalar_at(locate(x), time).value;
}

vectors::ComplexVector GaussianField::field(FieldKind kind, const vectors::Point& x, double time,
                                            bool integrated) const {
  const Place at = locate(x);
  const Complex psi = filtered(scalar_at(at, time), integrated);
  if (psi == 0.0) return {};
  const bool electric = kind == FieldKind::electric;
  const Complex along_u = psi * (electric ? jones_[0] : -jones_[1]);
  const Complex along_v = psi * (electric ? jones_[1] : jones_[0]);
  // The direction cosines of the beam's plane waves, as operators on ψ.
  const Complex alpha = at.u * at.inverse_q;
  const Complex beta = at.v * at.inverse_q;
  const Complex width = Complex(0, -1) * at.inverse_q / shape_.frequency;
  const Complex unequal = (alpha * alpha - beta * beta + (two_dimensional_ ? width : 0)) / 4.0;
  const Complex mixed = alpha * beta / 2.0;
  const Complex third_order =
      1.0 + (alpha * alpha + beta * beta + width * (two_dimensional_ ? 3.0 : 4.0)) / 4.0;
  const Complex u = along_u * (1.0 - unequal) - along_v * mixed;
  const Complex v = along_v * (1.0 + unequal) - along_u * mixed;
  const Complex s = -(along_u * alpha + along_v * beta) * third_order;
  vectors::ComplexVector vector;
  for (int c = 0; c < 3; ++c)
    vector[c] = u * field_u_[c] + v * field_v_[c] + s * wave_.direction[c];
  return vector;
}

GaussianField::Place GaussianField::locate(const vectors::Point& x) const {
  const vectors::Point& focus = shape_.focus;
  const vectors::Point offset{x[0] - focus[0], x[1] - focus[1], x[2] - focus[2]};
  const double s = dot(offset, shape_.direction);
  const double zeta = s * inverse_rayleigh_ * spreading_;
  const Complex narrowing = Complex(1, -zeta) / (1 + zeta * zeta);
  return {s, dot(offset, shape_.across), two_dimensional_ ? 0 : dot(offset, second_across_),
          narrowing, narrowing * Complex(0, inverse_rayleigh_)};
}

Complex GaussianField::filtered(const Scalar& psi, bool integrated) const {
  // δ is i ∂t; `first` to `third` are the powers of δ/ω0, as factors on ψ.
  const double width = 2 / (tau_squared_ * shape_.frequency * shape_.frequency);
  const Complex first = Complex(0, -width * shape_.frequency) * psi.delay;
  const Complex second = first * first + width;
  const Complex third = first * (second + 2 * width);
  if (integrated) return psi.value * Complex(0, 1 / mesh_frequency_) * (1.0 - first + second);
  return shape_.zero_area ? psi.value * (1.0 + third) : psi.value;
}

GaussianField::Scalar GaussianField::scalar_at(const Place& at, double time) const {
  const Complex delay =
      time - shape_.peak_time - wave_.index * at.s - (at.u * at.u + at.v * at.v) / 2 * at.inverse_q;
  // Far off the axis a Gaussian in time would grow again, out of its negative frequencies.
  const Complex bounded(delay.real(), std::max(delay.imag(), -shape_.frequency * tau_squared_ / 4));
  const Complex exponent = Complex(0, -shape_.frequency) * delay - bounded * bounded / tau_squared_;
  constexpr double below_round_off = -40;
  if (exponent.real() < below_round_off) return {};
  return {shape_.amplitude * std::exp(exponent) *
              (two_dimensional_ ? std::sqrt(at.narrowing) : at.narrowing),
          bounded};
}

}  // namespace anechoic::pml
