#include <anechoic/am_modes/planes.hpp>
#include <anechoic/apps/deck/sections.hpp>
#include <anechoic/apps/support/format.hpp>

namespace anechoic::app {
namespace {

/// The components that a table gives under these keys, for the table's mode.
std::vector<ComponentFormula> read_components(const Entry& table,
                                              const std::vector<std::string>& keys,
                                              const DeckGrid& grid) {
  const int mode =
      grid.cylindrical() ? static_cast<int>(table["mode"].integer(0, 1'000'000, 0)) : 0;
  if (mode >= grid.modes)
    table["mode"].fail(text("is ", mode, ", which needs grid.modes = ", mode + 1));
  std::vector<ComponentFormula> formulas;
  for (int c = 0; c < static_cast<int>(keys.size()); ++c) {
    const Entry entry = table[keys[c]];
    if (!entry) continue;
    const auto [real, imaginary] = read_complex(entry, position_variables(grid));
    formulas.push_back({c, am_modes::plane_of(mode), real});
    if (imaginary.zero()) continue;
    if (mode == 0)
      entry.fail("has an imaginary part, which only modes above 0 can have; remove it");
    formulas.push_back({c, am_modes::plane_of(mode, true), imaginary});
  }
  return formulas;
}

std::vector<ComponentFormula> read_vector(const Entry& table, const std::string& symbol,
                                          const DeckGrid& grid) {
  return read_components(
      table, {symbol + grid.axis_name(0), symbol + grid.axis_name(1), symbol + grid.axis_name(2)},
      grid);
}

Stencil read_stencil(const Entry& key, const DeckGrid& grid, const ByFace<Face>& faces) {
  const Stencil stencil(
      static_cast<Stencil::Kind>(key.later_choice({"yee", "ndfx", "ckc", "lehe"})));
  try {
    require_fit(stencil, grid, faces);
  } catch (const std::invalid_argument& misfit) {
    key.fail(misfit.what());
    return {};
  }
  return stencil;
}

void append(std::vector<ComponentFormula>& to, const std::vector<ComponentFormula>& more) {
  to.insert(to.end(), more.begin(), more.end());
}

}  // namespace

MaxwellSettings read_maxwell(const Entry& deck, const DeckGrid& grid) {
  const Entry section = deck["maxwell"];
  MaxwellSettings maxwell;
  maxwell.faces = read_faces(section, grid,
                             {{"pml", Boundary::layer},
                              {"pec", Boundary::conductor},
                              {"periodic", Boundary::periodic},
                              {"silver-muller", Boundary::silver_muller},
                              {"buneman", Boundary::buneman}});
  maxwell.stencil = read_stencil(section["stencil"], grid, maxwell.faces);
  const Entry alpha = section["pml"]["alpha"];
  maxwell.layers = read_layers(section["pml"], grid,
                               alpha ? std::optional(Formula(alpha.at_least(0))) : std::nullopt);
  for (const Entry& initial : section["initial"].items()) {
    append(maxwell.initial_e, read_vector(initial, "E", grid));
    append(maxwell.initial_b, read_vector(initial, "B", grid));
    append(maxwell.charge, read_components(initial, {"rho"}, grid));
  }
  maxwell.clean_divergence = section["clean_divergence"].boolean(!maxwell.charge.empty());
  if (!maxwell.charge.empty() && !maxwell.clean_divergence) {
    section["clean_divergence"].fail("is how rho takes effect; remove one of them");
  }
  for (const Entry& current : deck["current"].items()) {
    maxwell.currents.push_back(
        {read_vector(current, "J", grid), current["time"].formula({"t"}, 1)});
    if (maxwell.currents.back().density.empty()) {
      current.fail(text("needs one of Jx, J", grid.axis_name(1), " and J", grid.axis_name(2)));
    }
  }
  return maxwell;
}

void read_background(const Entry& section, Input& input) {
  MaxwellSettings& maxwell = *input.maxwell;
  const DeckGrid& grid = input.grid;
  bool open = input.window.has_value();
  bool conducting = false;
  for (int axis = 0; axis < grid.dimensions(); ++axis) {
    for (const Face& face : maxwell.faces[axis]) {
      open = open || face.absorbs();
      conducting = conducting || face.boundary == Boundary::conductor;
    }
  }
  const int components = grid.cylindrical() ? 1 : 3;
  const auto read = [&](const std::string& symbol, Point& background,
                        std::vector<ComponentFormula>& initial, bool is_static) {
    for (int c = 0; c < components; ++c)
      background[c] = section[symbol + grid.axis_name(c)].number(0);
    // A uniform initial field that would stay for ever is a background too; open faces would eat
    // it.
    std::vector<ComponentFormula> varying;
    for (const ComponentFormula& formula : initial) {
      if (open && is_static && formula.value.constant() && formula.plane == 0 &&
          formula.component < components) {
        background[formula.component] += formula.value();
      } else {
        varying.push_back(formula);
      }
    }
    initial = varying;
  };
  read("E", maxwell.background_e, maxwell.initial_e, !conducting && !input.plasma);
  read("B", maxwell.background_b, maxwell.initial_b, true);
}

}  // namespace anechoic::app
