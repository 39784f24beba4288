// The time step of a run, and what limits it.
#pragma once

#include <anechoic/apps/plan/settings.hpp>

namespace anechoic::app {

/// The longest that the run can last. The plasma on a window's way limits the time step, so this is
/// asked before any density is known, and takes the longer step of a vacuum.
double longest_duration(const Settings& settings);

/// Fills dt_limit, dt and steps, once the highest densities are known.
void plan_time(const Entry& deck, Settings& settings);

/// The densest plasma that the time step allows each solver.
double maxwell_density_limit(const Settings& settings);
double envelope_density_limit(const Settings& settings);

}  // namespace anechoic::app
