#include <anechoic/apps/deck/sampling.hpp>
#include <anechoic/apps/deck/sections.hpp>
#include <anechoic/apps/support/format.hpp>
#include <cmath>

namespace anechoic::app {
namespace {

double largest_value(const Entry& entry, const Expression& formula, const Grid& grid,
                     const Box& box, Stagger stagger) {
  double largest = 0;
  entry.attempt([&] {
    survey(formula, grid, box, stagger, [&](const Expression::Arguments& at, double value) {
      if (value < 0)
        formula.refuse(at, text("is ", value, "; keep it at 0 or above, as max(0, ...) does"));
      largest = std::max(largest, value);
    });
  });
  return largest;
}

}  // namespace

void read_plasma(const Entry& deck, double distance, Settings& settings) {
  const Grid& grid = settings.grid;
  const Entry section = deck["plasma"];
  if (section) settings.plasma = {section["density"].expression(position_variables(grid)), 0, true};
  if (!deck["grid"].sound()) return;

  // Everything that the window will see.
  Grid track = grid;
  track.cells[0] = static_cast<int>(
      std::min<double>(max_cells, grid.cells[0] + std::ceil(distance / grid.cell_size[0])));
  if (auto& plasma = settings.plasma) {
    for (int c = -1; c < (settings.maxwell ? grid.dimensions() : 0); ++c) {
      const Stagger stagger = c < 0 ? 0 : only(c);
      plasma->max_density =
          std::max(plasma->max_density, largest_value(section["density"], plasma->density, grid,
                                                      track.closed_box(stagger), stagger));
    }
  }
  if (auto& envelope = settings.envelope) {
    const Entry given = deck["envelope"]["susceptibility"];
    if (section && !envelope->susceptibility.zero())
      given.fail("clashes with [plasma], which sets it; give only one of them");
    envelope->max_susceptibility =
        section ? settings.plasma->max_density
                : largest_value(given, envelope->susceptibility, grid, track.closed_box(0), 0);
  }
}

void read_species(const Entry& deck, Settings& settings) {
  const Grid& grid = settings.grid;
  const Entry list = deck["species"];
  for (const Entry& entry : list.items()) {
    const Expression density = entry["density"].expression(position_variables(grid));
    pic::Population species{entry["name"].string(),
                            entry["charge"].number(-1),
                            entry["mass"].positive(1),
                            density,
                            {},
                            entry["temperature"].at_least(0, 0),
                            {1, 1, 1},
                            entry["dump"].boolean(true)};
    const auto same_name = [&](const pic::Population& other) { return other.name == species.name; };
    if (!is_identifier(species.name) ||
        std::any_of(settings.species.begin(), settings.species.end(), same_name)) {
      entry["name"].fail("must be a name of its own, of letters, digits and _");
    }
    int axis = 0;
    for (const Entry& part : entry["momentum"].items(3, "[ux, uy, uz]"))
      species.momentum.at(axis++) = part.expression(position_variables(grid), 0);
    axis = 0;
    for (const Entry& count : by_axis(entry["per_cell"], grid))
      species.per_cell[axis++] = static_cast<int>(count.integer(1, 1000, 2));
    if (deck["grid"].sound()) {
      settings.species_frequency_squared +=
          largest_value(entry["density"], density, grid, grid.box(), all_axes) * species.charge *
          species.charge / species.mass;
    }
    settings.species.push_back(species);
  }
  if (settings.species.empty()) return;
  if (!settings.maxwell || grid.cylindrical() || settings.single_precision || settings.window ||
      deck["checkpoint"]) {
    list.fail(
        "particles need [maxwell] on a Cartesian grid in double precision, without [window] and "
        "[checkpoint]");
  }
}

}  // namespace anechoic::app
