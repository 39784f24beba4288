#include <algorithm>
#include <anechoic/am_modes/maxwell.hpp>
#include <anechoic/apps/deck/time_step.hpp>
#include <anechoic/core/yee.hpp>
#include <cmath>
#include <limits>

namespace anechoic::app {

namespace {

// The step was checked against the limit with this much room for round-off.
constexpr double leeway = 1 - 1e-9;

double vacuum_limit(const Grid& grid) {
  return grid.cylindrical() ? am_modes::time_step_limit(grid) : yee_time_step_limit(grid);
}

}  // namespace

double time_step_limit(const Settings& settings) {
  double limit = std::numeric_limits<double>::max();
  if (settings.maxwell) limit = vacuum_limit(settings.grid);
  const double plasma =
      (settings.plasma ? settings.plasma->max_density : 0) + settings.particles.frequency_squared;
  if (settings.maxwell && plasma > 0) limit = 1 / std::sqrt(1 / (limit * limit) + plasma / 4);
  if (settings.envelope)
    limit = std::min(
        limit, envelope::time_step_limit(settings.grid, settings.envelope->max_susceptibility));
  return limit;
}

double maxwell_density_limit(const Settings& settings) {
  return 4 * (std::pow(leeway * settings.dt, -2) - std::pow(vacuum_limit(settings.grid), -2));
}

double envelope_density_limit(const Settings& settings) {
  return envelope::susceptibility_limit(settings.grid, leeway * settings.dt);
}

}  // namespace anechoic::app
