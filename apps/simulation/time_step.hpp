// What limits the time step of a deck.
#pragma once

#include <anechoic/apps/deck/settings.hpp>

namespace anechoic::app {

/// The maximum of a density or susceptibility over the nodes. Throws InputError where it is
/// negative.
double largest_value(const Expression& formula, const Grid& grid);

/// The largest step at which all of a deck's solvers are stable.
double time_step_limit(const Settings& settings);

}  // namespace anechoic::app
