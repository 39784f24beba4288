#include <algorithm>

#include <anechoic/apps/deck/time_step.hpp>
#include <anechoic/core/stencil.hpp>
#include <cmath>
#include <limits>

namespace anechoic::app {

namespace {

// The step was checked against the limit with this much room for round-off.
constexpr double leeway = 1 - 1e-9;

}  // namespace

double time_step_limit(const Settings& settings) {
  double limit = std::numeric_limits<double>::max();

  const double plasma =
      (settings.plasma ? settings.plasma->max_density : 0) + settings.particles.frequency_squared;
  if (settings.maxwell) limit = Stencil().time_step_limit(settings.grid, plasma);
  if (settings.envelope)
    limit = std::min(
        limit, envelope::time_step_limit(settings.grid, settings.envelope->max_susceptibility));
  return limit;
}

double maxwell_density_limit(const Settings& settings) {
  return Stencil().density_limit(settings.grid, leeway * settings.dt);
}

double envelope_density_limit(const Settings& settings) {
  return envelope::susceptibility_limit(settings.grid, leeway * settings.dt);
}

}  // namespace anechoic::app
