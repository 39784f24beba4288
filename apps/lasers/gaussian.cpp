// A focused Gaussian pulse, in closed form.
//
// With s along the beam and q = s − i zR, ψ = f(t − s − r²/2q) (−i zR/q)^(d/2) solves the paraxial
// equation for every frequency of a pulse f at once. The vector fields follow from it to second
// order in the divergence, which is what keeps a tight focus from leaking backwards.
//
// The field is the derivative in time of a potential that is zero before and after: 1/ω, to second
// order in δ = ω − ω0, times ψ. That leaves ψ as it is but for a factor 1 + (δ/ω0)³.
#include <anechoic/apps/lasers/point_beam.hpp>

namespace anechoic::app {
namespace {

class GaussianBeam : public PointBeam {
 public:
  GaussianBeam(const Laser& laser, const GaussianPulse& pulse, const Dispersion& mesh)
      : laser_(laser),
        zero_area_(pulse.zero_area),
        mesh_(mesh),
        wave_(mesh.carrier(laser).value()),
        two_dimensional_(mesh.grid().geometry == Geometry::cartesian_2d),
        mesh_frequency_(mesh.difference_in_time(laser.frequency)),
        inverse_rayleigh_(2 / (laser.frequency * std::pow(pulse.waist, 2))),
        spreading_(wave_.diffraction *
                   (1 + (two_dimensional_ ? 3 : 4) / std::pow(laser.frequency * pulse.waist, 2))),
        tau_squared_(std::pow(pulse.duration, 2) / (2 * std::log(2))),
        second_across_(cross(laser.direction, laser.across[0])),
        field_v_(unit(cross(wave_.direction, laser.across[0]))),
        field_u_(cross(field_v_, wave_.direction)),
        jones_{dot(laser.polarization, laser.across[0]), dot(laser.polarization, second_across_)} {}

 protected:
  Complex potential(const Point& x, double time) const override {
    return scalar(locate(x), time).value /
           (laser_.frequency * (Complex(0, 1) * laser_.envelope_phase));
  }

  ComplexVector field(const BeamComponent& part, const Point& x, double time) const override {
    const Place at = locate(x);
    const Complex psi = filtered(scalar(at, time), part.integrated);
    if (psi == 0.0) return {};
    const bool electric = part.kind == FieldKind::electric;
    const Complex along_u = psi * (electric ? jones_[0] : -jones_[1]);
    const Complex along_v = psi * (electric ? jones_[1] : jones_[0]);
    // The direction cosines of the beam's plane waves, as operators on ψ.
    const Complex alpha = at.u * at.inverse_q;
    const Complex beta = at.v * at.inverse_q;
    const Complex width = Complex(0, -1) * at.inverse_q / laser_.frequency;
    const Complex unequal = (alpha * alpha - beta * beta + (two_dimensional_ ? width : 0)) / 4.0;
    const Complex mixed = alpha * beta / 2.0;
    const Complex third_order =
        1.0 + (alpha * alpha + beta * beta + width * (two_dimensional_ ? 3.0 : 4.0)) / 4.0;
    const Complex u = along_u * (1.0 - unequal) - along_v * mixed;
    const Complex v = along_v * (1.0 + unequal) - along_u * mixed;
    const Complex s = -(along_u * alpha + along_v * beta) * third_order;
    ComplexVector vector;
    for (int c = 0; c < 3; ++c)
      vector[c] = u * field_u_[c] + v * field_v_[c] + s * wave_.direction[c];
    if (electric) return vector;
    return mesh_.magnetic(plus(Point{}, wave_.index * laser_.frequency, laser_.direction), vector);
  }

 private:
  struct Place {
    double s;
    double u;
    double v;
    Complex narrowing;  ///< −i zR/q
    Complex inverse_q;
  };

  struct Scalar {
    Complex value;
    Complex delay;  ///< The argument of f.
  };

  Place locate(const Point& x) const {
    const Point offset{x[0] - laser_.focus[0], x[1] - laser_.focus[1], x[2] - laser_.focus[2]};
    const double s = dot(offset, laser_.direction);
    const double zeta = s * inverse_rayleigh_ * spreading_;
    const Complex narrowing = Complex(1, -zeta) / (1 + zeta * zeta);
    return {s, dot(offset, laser_.across[0]), two_dimensional_ ? 0 : dot(offset, second_across_),
            narrowing, narrowing * Complex(0, inverse_rayleigh_)};
  }

  Complex filtered(const Scalar& psi, bool integrated) const {
    // δ is i ∂t; `first` to `third` are the powers of δ/ω0, as factors on ψ.
    const double width = 2 / (tau_squared_ * laser_.frequency * laser_.frequency);
    const Complex first = Complex(0, -width * laser_.frequency) * psi.delay;
    const Complex second = first * first + width;
    const Complex third = first * (second + 2 * width);
    if (integrated) return psi.value * Complex(0, 1 / mesh_frequency_) * (1.0 - first + second);
    return zero_area_ ? psi.value * (1.0 + third) : psi.value;
  }

  Scalar scalar(const Place& at, double time) const {
    const Complex delay = time - laser_.peak_time - wave_.index * at.s -
                          (at.u * at.u + at.v * at.v) / 2 * at.inverse_q;
    // Far off the axis a Gaussian in time would grow again, out of its negative frequencies.
    const Complex bounded(delay.real(),
                          std::max(delay.imag(), -laser_.frequency * tau_squared_ / 4));
    const Complex exponent =
        Complex(0, -laser_.frequency) * delay - bounded * bounded / tau_squared_;
    constexpr double below_round_off = -40;
    if (exponent.real() < below_round_off) return {};
    return {laser_.amplitude * std::exp(exponent) *
                (two_dimensional_ ? std::sqrt(at.narrowing) : at.narrowing),
            bounded};
  }

  Laser laser_;
  bool zero_area_;
  Dispersion mesh_;
  MeshWave wave_;
  bool two_dimensional_;
  double mesh_frequency_;
  double inverse_rayleigh_;
  /// The true rate of diffraction over the paraxial one. Without it a tight focus would come early.
  double spreading_;
  double tau_squared_;
  Point second_across_;
  Point field_v_;
  Point field_u_;
  std::array<Complex, 2> jones_;
};

}  // namespace

std::shared_ptr<const Beam> make_gaussian_beam(const Laser& laser, const GaussianPulse& pulse,
                                               const Dispersion& mesh) {
  return std::make_shared<GaussianBeam>(laser, pulse, mesh);
}

}  // namespace anechoic::app
