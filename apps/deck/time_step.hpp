// What limits the time step of a deck.
#pragma once

#include <anechoic/apps/deck/settings.hpp>

namespace anechoic::app {

/// The largest step at which all of a deck's solvers are stable.
double time_step_limit(const Settings& settings);

/// The densest plasma that the deck's step allows each solver.
double maxwell_density_limit(const Settings& settings);
double envelope_density_limit(const Settings& settings);

}  // namespace anechoic::app
