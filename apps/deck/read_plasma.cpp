#include <anechoic/apps/deck/sampling.hpp>
#include <anechoic/apps/deck/sections.hpp>
#include <anechoic/apps/support/format.hpp>
#include <cmath>

namespace anechoic::app {

double largest_value(const Entry& entry, const Formula& formula, const Grid& grid, const Box& box,
                     Stagger stagger) {
  double largest = 0;
  entry.attempt([&] {
    survey(formula, grid, box, stagger, [&](const Formula::Arguments& at, double value) {
      if (value < 0)
        formula.refuse(at.data(),
                       text("is ", value, "; keep it at 0 or above, as max(0, ...) does"));
      largest = std::max(largest, value);
    });
  });
  return largest;
}

Grid with_track(const Grid& grid, double distance) {
  Grid track = grid;
  track.cells[0] = static_cast<int>(
      std::min<double>(max_cells, grid.cells[0] + std::ceil(distance / grid.cell_size[0])));
  return track;
}

void read_plasma(const Entry& deck, double distance, Settings& settings) {
  const Grid& grid = settings.grid;
  const Entry section = deck["plasma"];
  if (section) settings.plasma = {section["density"].expression(position_variables(grid)), 0, true};
  if (!deck["grid"].sound()) return;

  const Grid track = with_track(grid, distance);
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

}  // namespace anechoic::app
