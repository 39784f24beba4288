#include <anechoic/apps/format_1/lasers.hpp>
#include <anechoic/apps/lasers/lasy.hpp>
#include <anechoic/apps/lasers/point_beam.hpp>

namespace anechoic::app::format_1 {
namespace {

/// A file's pulse, the same on every plane across the beam, and with E = iω0 Ã.
class UndiffractedBeam : public PointBeam {
 public:
  UndiffractedBeam(const Laser& laser, const LasyFile& file, const Dispersion& mesh)
      : laser_(laser), file_(file), index_(mesh.carrier(laser).value().index) {}

 protected:
  Complex potential(const Point& x, double time) const override {
    const Point offset = plus(x, -1.0, laser_.focus);
    const double t = time - laser_.peak_time - index_ * dot(offset, laser_.direction);
    return laser_.amplitude *
           file_.envelope(dot(offset, laser_.across[0]), dot(offset, laser_.across[1]), t) *
           std::polar(1.0, -file_.frequency * t) /
           (file_.holds_potential ? 1 : Complex(0, file_.frequency));
  }

  ComplexVector field(const BeamComponent& part, const Point& x, double time) const override {
    const Complex e = potential(x, time) * Complex(0, file_.frequency);
    const ComplexVector f = part.kind == FieldKind::electric
                                ? laser_.polarization
                                : cross(laser_.direction, laser_.polarization);
    return {e * f[0], e * f[1], e * f[2]};
  }

  int highest_mode() const override { return file_.planes > 0 ? file_.planes / 2 : 6; }

 private:
  Laser laser_;  ///< Its closed_form keeps the file alive.
  const LasyFile& file_;
  double index_;
};

}  // namespace

PulseFit fit_laser(Laser& laser, GivenLaser given, const Grid& grid) {
  if (given.gaussian) given.gaussian->zero_area = false;
  PulseFit fit = fit_to_box(laser, given, grid, 0);
  if (given.gaussian) {
    laser.envelope_phase = {0, -1};
    fit.transit = gaussian_transit(laser, *given.gaussian, grid);
  } else if (given.file) {
    laser.time_scale = given.file->t.spacing;
    laser.closed_form = [file = given.file](const Laser& planned, const Dispersion& mesh) {
      return std::make_shared<UndiffractedBeam>(planned, *file, mesh);
    };
  }
  return fit;
}

}  // namespace anechoic::app::format_1
