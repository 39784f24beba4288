// What the densities of a plasma and of the species mean for a run.
#pragma once

#include <anechoic/apps/plan/settings.hpp>

namespace anechoic::app {

/// Fills the highest densities, `species` and `particles`, from the formulas on the box and on the
/// way that a window goes within `duration`. A density must not be negative there.
void plan_densities(const Entry& deck, double duration, Settings& settings);

}  // namespace anechoic::app
