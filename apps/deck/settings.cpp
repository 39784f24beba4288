#include <anechoic/apps/deck/checksum.hpp>
#include <anechoic/apps/deck/deck_text.hpp>
#include <anechoic/apps/deck/document.hpp>
#include <anechoic/apps/deck/sections.hpp>
#include <anechoic/apps/deck/time_step.hpp>
#include <anechoic/apps/support/format.hpp>
#include <cmath>

namespace anechoic::app {
namespace {

void read_time_step(const Entry& time, bool limit_known, Settings& settings) {
  const Entry dt = time["dt"];
  const Entry cfl = time["cfl"];
  if (dt && cfl) cfl.fail("clashes with time.dt; give only one of them");
  const double fraction = cfl.positive(0.95);
  settings.dt = dt ? dt.positive() : fraction * settings.dt_limit;
  if (limit_known && settings.dt > settings.dt_limit * (1 + 1e-12)) {
    (dt ? dt : cfl)
        .fail(text("the time step ", settings.dt, " is above the stability limit ",
                   settings.dt_limit, "; lower it, or give a time.cfl of at most 1"));
  }
  dt.record(settings.dt);
  cfl.record(settings.dt / settings.dt_limit);
}

void read_duration(const Entry& time, Settings& settings) {
  const Entry steps = time["steps"];
  const Entry end = time["end"];
  if (steps && end) end.fail("clashes with time.steps; give only one of them");
  if (!steps && !end) time.fail("needs steps or end");
  if (end) {
    const double count = std::ceil(end.at_least(0) / settings.dt * (1 - 1e-12));
    if (count <= max_steps) {
      settings.steps = static_cast<std::int64_t>(count);
    } else {
      end.fail(text("takes ", count, " steps; the most is ", max_steps));
    }
  }
  if (steps) settings.steps = steps.integer(0, max_steps);
  steps.record(static_cast<double>(settings.steps));
  end.record(static_cast<double>(settings.steps) * settings.dt);
}

std::optional<Index> read_ranks(const Entry& list, const Grid& grid) {
  if (!list) return {};
  Index ranks{1, 1, 1};
  int axis = 0;
  for (const Entry& count : by_axis(list, grid)) {
    ranks[axis++] = static_cast<int>(count.integer(1, 1'000'000));
  }
  return ranks;
}

void read_solvers(const Entry& deck, Settings& settings) {
  const Entry maxwell = deck["maxwell"];
  const Entry envelope = deck["envelope"];
  const Entry currents = deck["current"];
  if (!maxwell && !envelope) deck.fail("the deck has no solver; add [maxwell], [envelope] or both");
  if (currents && !maxwell) currents.fail("drives Maxwell's equations; add [maxwell]");
  if (maxwell) settings.maxwell = read_maxwell(deck, settings.grid);
  if (envelope)
    settings.envelope = read_envelope(envelope, settings.grid, deck["window"].is_table());
}

// The plasma ahead of the window limits the step, and the step of a vacuum bounds how far that
// goes.
double longest_travel(const Entry& time, const Settings& settings) {
  if (!settings.window) return 0;
  const double dt = time["dt"] ? time["dt"].positive() : time_step_limit(settings);
  return settings.window->distance(time["end"] ? time["end"].at_least(0) + dt
                                               : time["steps"].at_least(0, 0) * dt);
}

void check_window_speed(const Entry& window, const Settings& settings) {
  if (settings.window && settings.window->velocity * settings.dt > settings.grid.cell_size[0]) {
    window["velocity"].fail(text("is more than a cell a step; keep it at most ",
                                 settings.grid.cell_size[0] / settings.dt));
  }
}

}  // namespace

std::int64_t Settings::shift_at(std::int64_t step) const {
  return window
             ? static_cast<std::int64_t>(window->distance(time_at(step)) / grid.cell_size[0] + 1e-9)
             : 0;
}

Grid Settings::grid_at(std::int64_t step) const {
  Grid moved = grid;
  moved.origin[0] += static_cast<double>(shift_at(step)) * grid.cell_size[0];
  return moved;
}

double Settings::window_travel() const {
  constexpr double box_lengths_without_stop = 30;
  if (!window || window->velocity == 0) return 0;
  const double distance = window->distance(window->stop);
  return std::isfinite(distance) ? distance : box_lengths_without_stop * grid.length(0);
}

std::array<Signal, 2> Settings::envelope_polarization() const {
  for (const Laser& laser : lasers) {
    const auto& [x, y, z] = laser.polarization;
    const double length = std::sqrt(std::norm(y) + std::norm(z));
    if (!laser.drives_envelope || length == 0) continue;
    const Signal phase = laser.as_in_format_1 && laser.gaussian ? Signal(0, -1) : 1;
    return {phase * y / length, phase * z / length};
  }
  return {1, 0};
}

Formula Settings::density_for_layers() const {
  Formula fluid = plasma ? plasma->density.or_zero() : Formula();
  const Formula& more = particles.continued;
  if (more.zero()) return fluid;
  return sum_of_formulas(fluid, more, [](double density) { return density; });
}

std::string face_name(const Grid& grid, int axis, int side) {
  return text(grid.axis_name(axis), side == low ? "-" : "+");
}

Settings read_settings(const std::string& bytes, const std::string& name,
                       const std::vector<std::string>& overrides) {
  DeckNode tree = parse_deck(decode_deck(bytes, name), name);
  std::vector<Override> parsed(overrides.size());
  std::transform(overrides.begin(), overrides.end(), parsed.begin(), parse_override);
  apply_overrides(tree, parsed);
  return read_settings(std::move(tree), name);
}

Settings read_settings(DeckNode tree, const std::string& name, bool lasers_as_in_format_1) {
  Document document(std::move(tree));
  const Entry deck = document.root();
  Settings settings;
  settings.lasers_as_in_format_1 = lasers_as_in_format_1;
  settings.single_precision = deck["precision"].choice({"double", "single"}, 0) == 1;
  settings.units = document.units();
  settings.grid = read_grid(deck["grid"]);
  settings.ranks = read_ranks(deck["parallel"]["ranks"], settings.grid);
  settings.fused_steps = static_cast<int>(deck["parallel"]["fused_steps"].integer(0, 64, 8));
  read_solvers(deck, settings);
  settings.window = read_window(deck["window"], settings);
  const double travel = longest_travel(deck["time"], settings);
  read_plasma(deck, travel, settings);
  read_species(deck, travel, std::filesystem::path(name).parent_path(), settings);
  if (settings.envelope) read_coupling(deck, settings);
  if (settings.maxwell) read_background(deck["maxwell"]["background"], settings);
  settings.dt_limit = time_step_limit(settings);
  read_time_step(deck["time"], deck["grid"].sound(), settings);
  read_duration(deck["time"], settings);
  if (deck.sound()) check_window_speed(deck["window"], settings);
  settings.lasers = read_lasers(deck["laser"], settings, name, deck.sound());
  settings.checkpoint = read_checkpoint(deck["checkpoint"]);
  settings.output = read_output(deck, settings);

  document.finish();
  settings.resolved = document.resolved();
  for (const auto& [pointer, function] : document.functions())
    std::get<std::string>(settings.resolved[pointer]) += checksum_of(function, settings);
  settings.warnings = document.warnings();
  return settings;
}

}  // namespace anechoic::app
