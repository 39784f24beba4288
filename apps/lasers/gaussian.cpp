// A focused Gaussian pulse, as a solver's mesh carries it.
#include <anechoic/apps/lasers/point_beam.hpp>

namespace anechoic::app {
namespace {

class GaussianBeam : public PointBeam {
 public:
  GaussianBeam(const Laser& laser, const GaussianPulse& pulse, const Dispersion& mesh)
      : laser_(laser),
        mesh_(mesh),
        wave_(mesh.carrier(laser).value()),
        pulse_({laser.frequency, pulse.waist, pulse.duration, laser.amplitude, laser.peak_time,
                laser.focus, laser.direction, laser.across[0], laser.polarization, pulse.zero_area},
               wave_, mesh.grid().geometry, mesh.difference_in_time(laser.frequency)) {}

 protected:
  Complex potential(const Point& x, double time) const override {
    return pulse_.scalar(x, time) / (laser_.frequency * (Complex(0, 1) * laser_.envelope_phase));
  }

  ComplexVector field(const BeamComponent& part, const Point& x, double time) const override {
    const ComplexVector vector = pulse_.field(*part.kind, x, time, part.integrated);
    if (part.kind == FieldKind::electric || vector == ComplexVector{}) return vector;
    return mesh_.magnetic(plus(Point{}, wave_.index * laser_.frequency, laser_.direction), vector);
  }

 private:
  Laser laser_;
  Dispersion mesh_;
  MeshWave wave_;
  pml::GaussianField pulse_;
};

}  // namespace

std::shared_ptr<const Beam> make_gaussian_beam(const Laser& laser, const GaussianPulse& pulse,
                                               const Dispersion& mesh) {
  return std::make_shared<GaussianBeam>(laser, pulse, mesh);
}

}  // namespace anechoic::app
