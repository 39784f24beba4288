// A wave that is steep, or slowed by a plasma, falls out of a window before it gets to a side.
#pragma once

#include <algorithm>
#include <anechoic/apps/plan/settings.hpp>
#include <anechoic/pml/exposure.hpp>
#include <cmath>

namespace anechoic::app {

/// How much a wave counts that has to cross a distance along an axis, with this phase per cell.
/// It is 1 without a window, and never below 0.01.
inline double share_in_window(const Settings& settings, int axis, const pml::WeightedWave& wave,
                              double phase, double distance) {
  // A current stays behind, and may send its waves from anywhere in the box.
  if (axis == 0 || !(settings.window_travel() > 0) || !settings.maxwell->currents.empty()) return 1;
  const WindowSettings& window = *settings.window;
  const double speed_squared = 1 - wave.density / std::pow(wave.wave.frequency, 2);
  if (speed_squared <= 0) return 1;
  const double speed = std::sqrt(speed_squared);
  const double time = distance / (speed * std::cos(wave.wave.angle) * std::cos(phase / 2));
  const double lag = std::min(window.distance(time), settings.window_travel()) *
                     std::abs(1 - speed * std::sin(wave.wave.angle) / window.velocity);
  const double box = settings.grid.length(0);
  return lag > box ? std::max(0.01, std::pow(box / lag, 4)) : 1;
}

}  // namespace anechoic::app
