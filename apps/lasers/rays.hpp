// Bounds on where and when a pulse is, from straight rays through the corners of its profile.
#pragma once

#include <anechoic/apps/lasers/dispersion.hpp>
#include <vector>

namespace anechoic::app {

class Rays {
 public:
  struct Crossing {
    Interval time;  ///< For a continuous wave, until it is steady.
    Region place;
  };

  Rays(const Laser& laser, const Dispersion& mesh, const Region& band);
  Rays(const Laser& laser, const Dispersion& mesh) : Rays(laser, mesh, laser.band) {}

  /// When and where the pulse crosses the plane at a position on the laser's axis.
  Crossing crossing(double position) const;
  Region region_at(double time) const;
  const Region& wavevectors() const { return wavevectors_; }

 private:
  int axis_;
  Interval times_;
  std::vector<Point> origins_;
  std::vector<Point> velocities_;
  Region wavevectors_;
};

}  // namespace anechoic::app
