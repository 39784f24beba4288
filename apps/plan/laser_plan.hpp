// From lasers as given to lasers as planned. Mistakes and warnings go to their keys in the deck.
#pragma once

#include <anechoic/apps/plan/settings.hpp>

namespace anechoic::app {

/// Needs the time step and the number of steps. `list` is the deck's [[laser]].
std::vector<Laser> plan_lasers(const Entry& list, const Settings& settings);

/// Refuses a laser that a solver cannot take, finds its faces, and warns of what is lost.
/// `transit_known` tells that `ends_at` holds for the laser's own face.
void check_laser(const Entry& entry, const Settings& settings, bool transit_known, Laser& laser);

}  // namespace anechoic::app
