#pragma once

#include <anechoic/apps/deck/settings.hpp>

namespace anechoic::app {

/// The largest step at which all of a deck's solvers are stable.
double time_step_limit(const Settings& settings);

}  // namespace anechoic::app
