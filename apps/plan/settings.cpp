#include <anechoic/apps/deck/checksum.hpp>
#include <anechoic/apps/deck/deck_text.hpp>
#include <anechoic/apps/deck/document.hpp>
#include <anechoic/apps/deck/sections.hpp>
#include <anechoic/apps/plan/checks.hpp>
#include <anechoic/apps/plan/densities.hpp>
#include <anechoic/apps/plan/laser_plan.hpp>
#include <anechoic/apps/plan/slowdown.hpp>
#include <anechoic/apps/plan/time_step.hpp>
#include <anechoic/apps/support/format.hpp>
#include <anechoic/apps/support/runtime.hpp>
#include <anechoic/apps/support/warnings.hpp>

namespace anechoic::app {
namespace {

void check_window_speed(const Entry& window, const Settings& settings) {
  if (settings.window && settings.window->velocity * settings.dt > settings.grid.cell_size[0]) {
    window["velocity"].fail(text("is more than a cell a step; keep it at most ",
                                 settings.grid.cell_size[0] / settings.dt));
  }
}

/// Each stage of the plan gets the deck's keys, at which it notes mistakes, warnings and the values
/// that it chose. One reading so reports the mistakes of input and plan together.
Settings plan_deck(DeckNode tree, const std::vector<Override>& overrides, const std::string& name,
                   const std::optional<Resumption>& resumption) {
  apply_overrides(tree, overrides);
  Document document(std::move(tree));
  const Entry deck = document.root();
  const auto solvers_are_sound = [&] {
    return deck.sound({"laser", "checkpoint", "output", "dump", "probe"});
  };
  Input input = read_input(document, name, resumption ? resumption->format_1 : format_1::Rules{});
  input.format_2 = resumption && resumption->format_2;
  Settings settings(std::move(input));
  settings.resumption = resumption;
  plan_densities(deck, longest_duration(settings), settings);
  plan_time(deck, settings);
  if (solvers_are_sound()) check_window_speed(deck["window"], settings);
  if (solvers_are_sound()) settings.lasers = plan_lasers(deck["laser"], settings);
  document.finish();

  // The deck is sound from here on, and what is left can only warn.
  warn_of_probes(deck["probe"], settings);
  warn_of_slow_light(deck["laser"], settings);
  warn_of_fast_beams(deck["species"], settings);
  warn_of_species(deck["species"], settings);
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
                   const std::optional<Resumption>& resumption) {
  std::string bytes;
  if (!deck.tree) on_first_rank(ranks, [&] { bytes = read_deck_file(deck.path); });
  DeckNode tree = deck.tree ? *deck.tree
                            : parse_deck(decode_deck(ranks.broadcast(bytes), deck.path), deck.path);
  Settings settings = plan_deck(std::move(tree), deck.overrides, deck.path, resumption);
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
