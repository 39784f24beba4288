#include <anechoic/apps/deck/sections.hpp>
#include <anechoic/apps/plan/time_step.hpp>
#include <anechoic/apps/support/format.hpp>
#include <cmath>

namespace anechoic::app {
namespace {

// plan_time() lets a step exceed its limit by round-off, for which the densities get this room.
constexpr double leeway = 1 - 1e-9;

/// The largest step at which all of a deck's solvers are stable.
double time_step_limit(const Settings& settings) {
  double limit = std::numeric_limits<double>::max();
  const double plasma = settings.max_plasma_density + settings.particles.frequency_squared;
  if (settings.maxwell) limit = settings.maxwell->stencil.time_step_limit(settings.grid, plasma);
  if (settings.envelope)
    limit = std::min(limit, envelope::time_step_limit(settings.grid, settings.max_susceptibility,
                                                      settings.envelope->stencil));
  return limit;
}

// A layer hardly damps waves at the time step's own limit, and a window's uneven shifts pump them.
void warn_of_slow_window(const Entry& window, const Settings& settings) {
  if (!settings.window || !settings.maxwell || settings.maxwell->stencil.kind() == Stencil::yee)
    return;
  const double safe = 0.9 * settings.grid.cell_size[0];
  if (settings.window->velocity > 0 && settings.window->velocity < 0.998 && settings.dt > safe) {
    window["velocity"].warn(
        text("is below 0.998, where the layers amplify the shortest waves of the stencil ",
             settings.maxwell->stencil.name(),
             " at this time step; use a velocity of 1, or time.dt = ", safe));
  }
}

}  // namespace

double longest_travel(const Settings& settings) {
  if (!settings.window) return 0;
  const TimeSettings& time = settings.time;
  const double dt = time.dt ? *time.dt : time_step_limit(settings);
  return settings.window->distance(time.end ? *time.end + dt
                                            : static_cast<double>(time.steps) * dt);
}

void plan_time(const Entry& deck, Settings& settings) {
  const Entry time = deck["time"];
  settings.dt_limit = time_step_limit(settings);
  settings.dt = settings.time.dt.value_or(settings.time.cfl * settings.dt_limit);
  if (deck["grid"].sound() && settings.dt > settings.dt_limit * (1 + 1e-12)) {
    time[settings.time.dt ? "dt" : "cfl"].fail(
        text("the time step ", settings.dt, " is above the stability limit ", settings.dt_limit,
             "; lower it, or give a time.cfl of at most 1"));
  }
  warn_of_slow_window(deck["window"], settings);
  time["dt"].record(settings.dt);
  time["cfl"].record(settings.dt / settings.dt_limit);

  settings.steps = settings.time.steps;
  if (settings.time.end) {
    const double count = std::ceil(*settings.time.end / settings.dt * (1 - 1e-12));
    if (count <= max_steps) {
      settings.steps = static_cast<std::int64_t>(count);
    } else {
      time["end"].fail(text("takes ", count, " steps; the most is ", max_steps));
    }
  }
  time["steps"].record(static_cast<double>(settings.steps));
  time["end"].record(settings.time_at(settings.steps));
}

double maxwell_density_limit(const Settings& settings) {
  return settings.maxwell->stencil.density_limit(settings.grid, leeway * settings.dt);
}

double envelope_density_limit(const Settings& settings) {
  return envelope::susceptibility_limit(settings.grid, leeway * settings.dt,
                                        settings.envelope->stencil);
}

}  // namespace anechoic::app
