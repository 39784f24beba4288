// Finds where a profile is, knowing nothing of its scales.
#pragma once

#include <anechoic/apps/lasers/samples.hpp>

namespace anechoic::app {

struct ProfileBounds {
  Region extent{};  ///< In (u, v, t). If it never ends, up to when it is steady.
  /// Whether it has not fallen off within the limit along u and v, and never ends in time.
  std::array<bool, 3> endless{};
  Point peak{};
  double height = 0;
};

/// It looks up to `limits` from the origin along u and v, and not at all where that is 0. Values
/// that are not finite are passed over. Throws InputError for a profile that is zero, has no
/// beginning, or never comes to rest.
ProfileBounds find_bounds(const PulseProfile& profile, const std::array<double, 2>& limits);

}  // namespace anechoic::app
