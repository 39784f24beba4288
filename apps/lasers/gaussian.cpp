// With s along the beam and q = s − i zR, ψ = f(t − s − r²/2q) (−i zR/q)^(d/2) solves the paraxial
// equation for every frequency of a pulse f at once. The vector fields follow from it to second
// order in the divergence, which is what keeps a tight focus from leaking backwards.
#include <algorithm>
#include <anechoic/apps/lasers/gaussian.hpp>
#include <cmath>

namespace anechoic::app {
namespace {

class GaussianBeam : public Beam {
 public:
  GaussianBeam(const GaussianPulse& pulse, const MeshWave& wave)
      : pulse_(pulse),
        wave_(wave),
        inverse_rayleigh_(2 / (pulse.frequency * pulse.waist * pulse.waist)),
        spreading_(wave.diffraction * (1 + (pulse.two_dimensional ? 3 : 4) /
                                               std::pow(pulse.frequency * pulse.waist, 2))),
        tau_squared_(pulse.duration * pulse.duration / (2 * std::log(2))),
        second_across_(cross(pulse.direction, pulse.across)),
        field_v_(unit(cross(wave.direction, pulse.across))),
        field_u_(cross(field_v_, wave.direction)) {
    for (int c = 0; c < 3; ++c) {
      jones_[0] += pulse.polarization[c] * pulse.across[c];
      jones_[1] += pulse.polarization[c] * second_across_[c];
    }
    const double norm = std::sqrt(std::norm(jones_[0]) + std::norm(jones_[1]));
    for (Signal& part : jones_) part /= norm;
  }

  Signal potential(const Point& x, double time) const override { return scalar(locate(x), time); }

  VectorSignal field(FieldKind kind, const Point& x, double time) const override {
    const Place at = locate(x);
    const Signal psi = pulse_.frequency * scalar(at, time);
    if (psi == 0.0) return {};
    const bool electric = kind == FieldKind::electric;
    const Signal along_u = psi * (electric ? jones_[0] : -jones_[1]);
    const Signal along_v = psi * (electric ? jones_[1] : jones_[0]);
    // The direction cosines of the beam's plane waves, as operators on ψ.
    const Signal alpha = at.u * at.inverse_q;
    const Signal beta = at.v * at.inverse_q;
    const Signal width = Signal(0, -1) * at.inverse_q / pulse_.frequency;
    const Signal unequal =
        (alpha * alpha - beta * beta + (pulse_.two_dimensional ? width : 0)) / 4.0;
    const Signal mixed = alpha * beta / 2.0;
    const Signal third_order =
        1.0 + (alpha * alpha + beta * beta + width * (pulse_.two_dimensional ? 3.0 : 4.0)) / 4.0;
    const Signal u = along_u * (1.0 - unequal) - along_v * mixed;
    const Signal v = along_v * (1.0 + unequal) - along_u * mixed;
    const Signal s = -(along_u * alpha + along_v * beta) * third_order;
    VectorSignal vector;
    for (int c = 0; c < 3; ++c)
      vector[c] = u * field_u_[c] + v * field_v_[c] + s * wave_.direction[c];
    return vector;
  }

 private:
  struct Place {
    double s;
    double u;
    double v;
    Signal narrowing;  ///< −i zR/q
    Signal inverse_q;
  };

  Place locate(const Point& x) const {
    const Point offset{x[0] - pulse_.focus[0], x[1] - pulse_.focus[1], x[2] - pulse_.focus[2]};
    const double s = dot(offset, pulse_.direction);
    const double zeta = s * inverse_rayleigh_ * spreading_;
    const Signal narrowing = Signal(1, -zeta) / (1 + zeta * zeta);
    return {s, dot(offset, pulse_.across), pulse_.two_dimensional ? 0 : dot(offset, second_across_),
            narrowing, narrowing * Signal(0, inverse_rayleigh_)};
  }

  Signal scalar(const Place& at, double time) const {
    const Signal delay = time - pulse_.peak_time - wave_.index * at.s -
                         (at.u * at.u + at.v * at.v) / 2 * at.inverse_q;
    // Far off the axis a Gaussian in time would grow again, out of its negative frequencies.
    const Signal bounded(delay.real(),
                         std::max(delay.imag(), -pulse_.frequency * tau_squared_ / 4));
    const Signal exponent = Signal(0, pulse_.phase) - Signal(0, pulse_.frequency) * delay -
                            bounded * bounded / tau_squared_;
    constexpr double below_round_off = -40;
    if (exponent.real() < below_round_off) return 0;
    return pulse_.a0 * std::exp(exponent) *
           (pulse_.two_dimensional ? std::sqrt(at.narrowing) : at.narrowing);
  }

  GaussianPulse pulse_;
  MeshWave wave_;
  double inverse_rayleigh_;
  /// The true rate over the paraxial one. Without it a tight focus would come early.
  double spreading_;
  double tau_squared_;
  Point second_across_;
  Point field_v_;
  Point field_u_;
  std::array<Signal, 2> jones_{};
};

}  // namespace

std::unique_ptr<Beam> make_beam(const GaussianPulse& pulse, const MeshWave& wave) {
  return std::make_unique<GaussianBeam>(pulse, wave);
}

}  // namespace anechoic::app
