#include <anechoic/apps/lasers/lasy.hpp>
#include <anechoic/apps/lasers/lasy_beam.hpp>
#include <anechoic/apps/lasers/point_beam.hpp>

namespace anechoic::app {
namespace {

class UndiffractedBeam : public PointBeam {
 public:
  UndiffractedBeam(const Laser& laser, const Dispersion& mesh)
      : laser_(laser), file_(*laser_.undiffracted), index_(mesh.carrier(laser).value().index) {}

 protected:
  Signal potential(const Point& x, double time) const override {
    const Point offset = plus(x, -1.0, laser_.focus);
    const double t = time - laser_.peak_time - index_ * dot(offset, laser_.direction);
    return laser_.amplitude *
           file_.envelope(dot(offset, laser_.across[0]), dot(offset, laser_.across[1]), t) *
           std::polar(1.0, -file_.frequency * t) /
           (file_.holds_potential ? 1 : Signal(0, file_.frequency));
  }

  VectorSignal field(const BeamPart& part, const Point& x, double time) const override {
    const Signal e = potential(x, time) * Signal(0, file_.frequency);
    const VectorSignal f = part.kind == FieldKind::electric
                               ? laser_.polarization
                               : cross(laser_.direction, laser_.polarization);
    return {e * f[0], e * f[1], e * f[2]};
  }

  int highest_mode() const override { return file_.planes > 0 ? file_.planes / 2 : 6; }

 private:
  Laser laser_;
  const LasyFile& file_;
  double index_;
};

}  // namespace

std::shared_ptr<const Beam> make_undiffracted_beam(const Laser& laser, const Dispersion& mesh) {
  return std::make_shared<UndiffractedBeam>(laser, mesh);
}

}  // namespace anechoic::app
