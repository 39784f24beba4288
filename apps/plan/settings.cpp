#include <anechoic/apps/deck/checksum.hpp>
#include <anechoic/apps/deck/deck_text.hpp>
#include <anechoic/apps/deck/document.hpp>
#include <anechoic/apps/deck/sections.hpp>
#include <anechoic/apps/deck/time_step.hpp>
#include <anechoic/apps/plan/checks.hpp>
#include <anechoic/apps/plan/densities.hpp>
#include <anechoic/apps/plan/laser_plan.hpp>
#include <anechoic/apps/support/format.hpp>
#include <anechoic/apps/support/runtime.hpp>
#include <anechoic/apps/support/warnings.hpp>
#include <cmath>

namespace anechoic::app {
namespace {

// The plasma ahead of the window limits the time step, which decides how far the window goes. So
// this is called before any density is known, when the limit is that of a vacuum.
double longest_travel(const Settings& settings) {
  if (!settings.window) return 0;
  const TimeSettings& time = settings.time;
  const double dt = time.dt ? *time.dt : time_step_limit(settings);
  return settings.window->distance(time.end ? *time.end + dt
                                            : static_cast<double>(time.steps) * dt);
}

void choose_time_step(const Entry& deck, Settings& settings) {
  const Entry time = deck["time"];
  settings.dt_limit = time_step_limit(settings);
  settings.dt = settings.time.dt.value_or(settings.time.cfl * settings.dt_limit);
  if (deck["grid"].sound() && settings.dt > settings.dt_limit * (1 + 1e-12)) {
    time[settings.time.dt ? "dt" : "cfl"].fail(
        text("the time step ", settings.dt, " is above the stability limit ", settings.dt_limit,
             "; lower it, or give a time.cfl of at most 1"));
  }
  time["dt"].record(settings.dt);
  time["cfl"].record(settings.dt / settings.dt_limit);
}

void count_steps(const Entry& time, Settings& settings) {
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

void check_window_speed(const Entry& window, const Settings& settings) {
  if (settings.window && settings.window->velocity * settings.dt > settings.grid.cell_size[0]) {
    window["velocity"].fail(text("is more than a cell a step; keep it at most ",
                                 settings.grid.cell_size[0] / settings.dt));
  }
}

/// Each stage of the plan gets the deck's keys, at which it notes mistakes, warnings and the values
/// that it chose. One reading so reports the mistakes of input and plan together.
Settings plan_deck(DeckNode tree, const std::vector<Override>& overrides, const std::string& name,
                   const format_1::Rules& rules) {
  apply_overrides(tree, overrides);
  Document document(std::move(tree));
  const Entry deck = document.root();
  const auto solvers_are_sound = [&] {
    return deck.sound({"laser", "checkpoint", "output", "dump", "probe"});
  };
  Settings settings(read_input(document, name, rules));
  plan_densities(deck, longest_travel(settings), settings);
  choose_time_step(deck, settings);
  count_steps(deck["time"], settings);
  if (solvers_are_sound()) check_window_speed(deck["window"], settings);
  if (solvers_are_sound()) settings.lasers = plan_lasers(deck["laser"], settings);
  document.finish();

  // The deck is sound from here on, and what is left can only warn.
  warn_of_probes(deck["probe"], settings);
  settings.warnings = document.warnings();
  settings.resolved = document.resolved();
  for (const auto& [pointer, function] : document.functions())
    std::get<std::string>(settings.resolved[pointer]) += checksum_of(function, settings);
  return settings;
}

}  // namespace

std::int64_t Settings::window_offset_at(std::int64_t step) const {
  return window
             ? static_cast<std::int64_t>(window->distance(time_at(step)) / grid.cell_size[0] + 1e-9)
             : 0;
}

Grid Settings::grid_at(std::int64_t step) const {
  Grid moved = grid;
  moved.origin[0] += static_cast<double>(window_offset_at(step)) * grid.cell_size[0];
  return moved;
}

std::array<Complex, 2> Settings::envelope_polarization() const {
  for (const Laser& laser : lasers) {
    const auto& [x, y, z] = laser.polarization;
    const double length = std::sqrt(std::norm(y) + std::norm(z));
    if (!laser.drives_envelope || length == 0) continue;
    return {laser.envelope_phase * y / length, laser.envelope_phase * z / length};
  }
  return {1, 0};
}

Formula Settings::density_for_layers() const {
  return sum_of_formulas(plasma ? plasma->density.or_zero() : Formula(), particles.continued);
}

Settings load_deck(const DeckOptions& deck, const mpi::Communicator& ranks,
                   const format_1::Rules& rules) {
  std::string bytes;
  if (!deck.tree) on_first_rank(ranks, [&] { bytes = read_deck_file(deck.path); });
  DeckNode tree = deck.tree ? *deck.tree
                            : parse_deck(decode_deck(ranks.broadcast(bytes), deck.path), deck.path);
  Settings settings = plan_deck(std::move(tree), deck.overrides, deck.path, rules);
  for (const std::string& warning : settings.warnings) {
    if (ranks.rank() == 0) warn(warning);
  }
  return settings;
}

Settings read_settings(const std::string& bytes, const std::string& name,
                       const std::vector<std::string>& overrides) {
  DeckNode tree = parse_deck(decode_deck(bytes, name), name);
  std::vector<Override> parsed(overrides.size());
  std::transform(overrides.begin(), overrides.end(), parsed.begin(), parse_override);
  return plan_deck(std::move(tree), parsed, name, {});
}

}  // namespace anechoic::app
