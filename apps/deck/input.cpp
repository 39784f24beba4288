#include <anechoic/apps/deck/document.hpp>
#include <anechoic/apps/deck/sections.hpp>
#include <anechoic/apps/support/format.hpp>
#include <cmath>

namespace anechoic::app {
namespace {

TimeSettings read_time(const Entry& section, const Input& input) {
  TimeSettings time;
  const Entry dt = section["dt"];
  const Entry cfl = section["cfl"];
  if (dt && cfl) cfl.fail("clashes with time.dt; give only one of them");
  // With ndfx, light has its true speed only as the step nears the limit.
  const auto ndfx = [](const auto& solver) {
    return solver && solver->stencil.kind() == Stencil::ndfx;
  };
  time.cfl = cfl.positive(ndfx(input.maxwell) || ndfx(input.envelope) ? 0.999 : 0.95);
  if (dt) time.dt = dt.positive();
  const Entry steps = section["steps"];
  const Entry end = section["end"];
  if (steps && end) end.fail("clashes with time.steps; give only one of them");
  if (!steps && !end) section.fail("needs steps or end");
  if (end) time.end = end.at_least(0);
  if (steps) time.steps = steps.integer(0, max_steps);
  return time;
}

std::optional<Index> read_ranks(const Entry& list, const DeckGrid& grid) {
  if (!list) return {};
  Index ranks{1, 1, 1};
  int axis = 0;
  for (const Entry& count : by_axis(list, grid)) {
    ranks[axis++] = static_cast<int>(count.integer(1, 1'000'000));
  }
  return ranks;
}

void read_solvers(const Entry& deck, Input& input) {
  const Entry maxwell = deck["maxwell"];
  const Entry envelope = deck["envelope"];
  const Entry currents = deck["current"];
  if (!maxwell && !envelope) deck.fail("the deck has no solver; add [maxwell], [envelope] or both");
  if (currents && !maxwell) currents.fail("drives Maxwell's equations; add [maxwell]");
  if (maxwell) input.maxwell = read_maxwell(deck, input.grid);
  if (envelope) input.envelope = read_envelope(envelope, input.grid, deck["window"].is_table());
}

void read_plasma(const Entry& deck, Input& input) {
  const Entry section = deck["plasma"];
  if (!section) return;
  input.plasma = {section["density"].formula(position_variables(input.grid))};
  if (input.envelope && !input.envelope->susceptibility.zero())
    deck["envelope"]["susceptibility"].fail(
        "clashes with [plasma], which sets it; give only one of them");
}

}  // namespace

const SolverSettings* Input::solver(SolverKind kind) const {
  if (kind == SolverKind::maxwell) return maxwell ? &*maxwell : nullptr;
  return envelope ? &*envelope : nullptr;
}

double Input::window_travel() const {
  constexpr double box_lengths_without_stop = 30;
  if (!window || window->velocity == 0) return 0;
  const double distance = window->distance(window->stop);
  return std::isfinite(distance) ? distance : box_lengths_without_stop * grid.length(0);
}

std::vector<std::array<int, 2>> faces_of(const Grid& grid) {
  std::vector<std::array<int, 2>> faces{{0, low},  {0, high}, {1, low},
                                        {1, high}, {2, low},  {2, high}};
  faces.resize(std::size_t{2} * grid.dimensions());
  return faces;
}

std::string face_name(const Grid& grid, int axis, int side) {
  return text(grid.axis_name(axis), side == low ? "-" : "+");
}

Input read_input(Document& document, const std::string& name, const format_1::Rules& rules) {
  const Entry deck = document.root();
  Input input;
  input.format_1 = rules;
  input.single_precision = deck["precision"].choice({"double", "single"}, 0) == 1;
  input.units = document.units();
  input.grid = read_grid(deck["grid"]);
  input.ranks = read_ranks(deck["parallel"]["ranks"], input.grid);
  input.fused_steps = static_cast<int>(deck["parallel"]["fused_steps"].integer(0, 64, 8));
  read_solvers(deck, input);
  if (input.envelope) {
    const bool as_maxwell = input.maxwell && input.maxwell->stencil.kind() == Stencil::ndfx;
    if (deck["envelope"]["stencil"].later_choice({"centred", "ndfx"}, as_maxwell ? 1 : 0) == 1)
      input.envelope->stencil = Stencil::ndfx;
  }
  input.window = read_window(deck["window"], input);
  input.time = read_time(deck["time"], input);
  read_plasma(deck, input);
  read_species(deck, std::filesystem::path(name).parent_path(), input);
  if (input.envelope) read_ponderomotive(deck, input);
  if (input.maxwell) read_background(deck["maxwell"]["background"], input);
  input.given_lasers = read_lasers(deck["laser"], input, std::filesystem::path(name).parent_path());
  input.checkpoint = read_checkpoint(deck["checkpoint"]);
  input.output = read_output(deck, input);
  return input;
}

}  // namespace anechoic::app
