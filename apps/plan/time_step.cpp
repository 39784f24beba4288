#include <anechoic/apps/deck/sections.hpp>
#include <anechoic/apps/plan/time_step.hpp>
#include <anechoic/apps/support/format.hpp>
#include <cmath>

namespace anechoic::app {
namespace {

// plan_time() lets a step exceed its limit by round-off, for which the densities get this room.
constexpr double leeway = 1 - 1e-9;

/// The largest step at which all of a deck's solvers are stable, with particles of this ωp².
double time_step_limit(const Settings& settings, double of_particles) {
  double limit = std::numeric_limits<double>::max();
  if (settings.maxwell)
    limit = settings.maxwell->stencil.time_step_limit(settings.grid,
                                                      settings.max_plasma_density + of_particles);
  const double susceptibility =
      settings.ponderomotive() ? of_particles : settings.max_susceptibility;
  if (settings.envelope)
    limit = std::min(limit, envelope::time_step_limit(settings.grid, susceptibility,
                                                      settings.envelope->stencil));
  return limit;
}

/// Fills dt and dt_limit.
void choose_time_step(const Entry& time, Settings& settings) {
  const TimeSettings& given = settings.time;
  const Entry key = time[given.dt ? "dt" : "cfl"];
  settings.dt_limit = time_step_limit(settings, settings.particles.frequency_squared);
  settings.dt = given.dt.value_or(given.cfl * settings.dt_limit);
  // This limit errs on the safe side, so it lowers a step that the deck leaves open, and refuses
  // none.
  const double as_loaded = time_step_limit(settings, settings.particles.loaded_frequency_squared);
  if (!given.dt && settings.dt > as_loaded && as_loaded < settings.dt_limit) {
    settings.dt_limit = as_loaded;
    settings.dt = given.cfl * as_loaded;
  }
  const auto& before = settings.resumption;
  const bool kept = !given.dt && before && before->cfl.value_or(given.cfl) == given.cfl;
  if (kept) settings.dt = before->dt;
  if (settings.dt > settings.dt_limit * (1 + 1e-12)) {
    key.fail(text("the time step ", settings.dt, " is above the stability limit ",
                  settings.dt_limit,
                  kept ? " of the plasma on this longer way, and a restart cannot change it; end "
                         "sooner, or start anew with a lower time.dt"
                       : "; lower it, or give a time.cfl of at most 1"));
  } else if (settings.dt > as_loaded * (1 + 1e-12)) {
    key.warn(text("the time step ", settings.dt, " is above ", as_loaded,
                  ", the limit of the densest cell of particles as they are loaded. The run may "
                  "blow up; lower time.dt"));
  }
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

double longest_duration(const Settings& settings) {
  const TimeSettings& time = settings.time;
  const double dt = time.dt ? *time.dt : time_step_limit(settings, 0);
  return time.end ? *time.end + dt : static_cast<double>(time.steps) * dt;
}

void plan_time(const Entry& deck, Settings& settings) {
  const Entry time = deck["time"];
  if (deck["grid"].sound()) {
    choose_time_step(time, settings);
  } else {
    settings.dt = settings.dt_limit = time_step_limit(settings, 0);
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
  constexpr std::int64_t years_of_steps = 1'000'000'000;
  if (settings.steps >= years_of_steps) {
    time[settings.time.end ? "end" : "steps"].warn(text(
        "makes ", static_cast<double>(settings.steps), " steps of ", settings.dt,
        ", which will hardly ever end; check the units of the time, the cells and the densities"));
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
