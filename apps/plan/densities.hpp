// What the densities of a plasma and of the species mean for a run.
#pragma once

#include <anechoic/apps/plan/settings.hpp>

namespace anechoic::app {

/// Fills the highest densities, `species` and `particles`, from the formulas on the box and on the
/// `travel` of a window ahead of it. A density must not be negative there.
void plan_densities(const Entry& deck, double travel, Settings& settings);

}  // namespace anechoic::app
