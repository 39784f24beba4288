// The spread Δω that pml::Plasma will give the collisions in one layer, known before the run.
#pragma once

#include <anechoic/apps/plan/settings.hpp>

namespace anechoic::app {

class LayerCollisions {
 public:
  /// `track` is the grid, lengthened by the window's travel.
  LayerCollisions(const Settings& settings, const Grid& track, int axis, int side);

  /// The least and the largest spread once the light has gone so far.
  Interval spread_after(double path) const;

 private:
  double stride_ = HUGE_VAL;
  std::vector<Interval> spreads_;  ///< For the rest of the track, from every stride on.
};

}  // namespace anechoic::app
