#include <anechoic/apps/deck/sections.hpp>
#include <anechoic/apps/support/format.hpp>
#include <cmath>

namespace anechoic::app {
namespace {

void read_axis(Grid& grid, int axis, const Entry& cells, const Entry& size, const Entry& length) {
  const double given_length = length ? length.positive() : 0;
  if (cells) grid.cells[axis] = static_cast<int>(cells.integer(1, max_cells));
  grid.cell_size[axis] = size ? size.positive() : given_length / grid.cells[axis];
  if (size && length && cells.sound() && size.sound() && length.sound()) {
    const double count = given_length / grid.cell_size[axis];
    const double whole = cells ? grid.cells[axis] : std::round(count);
    const bool fits = std::abs(count - whole) <= 1e-9 * whole;
    // A formula, such as a length in µm, hardly ever gives a whole number.
    const bool rounded = !fits && !cells && (length.is_text() || size.is_text());
    if (!fits && !rounded) {
      length.fail(cells ? text("is ", given_length, ", but cells times cell_size is ",
                               grid.length(axis), "; give only two of cells, cell_size and length")
                        : text("is ", exact(count), " times cell_size; make that a whole number, ",
                               "or give cells instead of one of them"));
    } else if (whole < 1 || whole > max_cells) {
      length.fail(text("is ", count, " cells; an axis takes 1 to ", max_cells));
    } else {
      grid.cells[axis] = static_cast<int>(whole);
      if (rounded)
        length.warn(text("is ", count, " cells, and is rounded to ", whole, ", which is ",
                         grid.length(axis), " long"));
    }
  }
  if (!(grid.cell_size[axis] > 1e-30 && grid.cell_size[axis] < 1e30)) {
    (size ? size : length)
        .fail("makes cells smaller than 1e-30 or larger than 1e30; use units of c/ω0");
    grid.cell_size[axis] = 1;
  }
  cells.record(grid.cells[axis]);
  size.record(grid.cell_size[axis]);
  length.record(grid.length(axis));
}

void read_modes(const Entry& section, const Entry& radial_origin, Grid& grid) {
  const Entry modes = section["modes"];
  if (grid.cylindrical()) {
    grid.modes = static_cast<int>(modes.integer(1, 1000, 1));
    if (grid.origin[1] != 0) radial_origin.fail("must be 0, since r begins on the axis");
  } else if (modes && section["geometry"].sound()) {
    modes.fail("applies to geometry = \"am\" only; remove it");
  }
}

}  // namespace

std::vector<std::string> position_variables(const DeckGrid& grid) {
  return {"x", grid.one_dimensional ? "" : grid.axis_name(1), grid.dimensions() == 3 ? "z" : ""};
}

ComplexFormula read_complex(const Entry& entry, const std::vector<std::string>& variables) {
  if (!entry.is_array()) {
    return {entry.recorded_under("0").formula(variables, 0), Formula()};
  }
  const std::vector<Entry> parts = entry.items(2, "[re, im]");
  return {parts[0].formula(variables, 0), parts[1].formula(variables, 0)};
}

std::vector<Entry> by_axis(const Entry& list, const DeckGrid& grid) {
  std::vector<std::string> names = position_variables(grid);
  names.resize(grid.given_axes());
  if (grid.one_dimensional && list && !list.is_array()) return list.items();
  return list.items(names.size(), "[" + join(names, ", ") + "]");
}

Point read_point(const Entry& list, const DeckGrid& grid) {
  const bool in_space = grid.cylindrical() && list.items().size() == 3;
  Point point{};
  int axis = 0;
  for (const Entry& coordinate : in_space ? list.items() : by_axis(list, grid))
    point[axis++] = coordinate.number(0);
  return point;
}

DeckGrid read_grid(const Entry& section) {
  DeckGrid grid;
  const Entry cells = section["cells"];
  const Entry size = section["cell_size"];
  const Entry length = section["length"];
  const std::size_t geometry = section["geometry"].choice({"2d", "3d", "am", "1d"});
  grid.one_dimensional = geometry == 3;
  grid.geometry = grid.one_dimensional ? Geometry::cartesian_2d : static_cast<Geometry>(geometry);
  // After a misspelt geometry, the lists tell which one was meant.
  if (!section["geometry"].sound() && (cells ? cells : size).items().size() == 3) {
    grid.geometry = Geometry::cartesian_3d;
  }

  const std::vector<Entry> counts = by_axis(cells, grid);
  const std::vector<Entry> sizes = by_axis(size, grid);
  const std::vector<Entry> lengths = by_axis(length, grid);
  const std::vector<Entry> origin = by_axis(section["origin"], grid);
  if ((cells ? 1 : 0) + (size ? 1 : 0) + (length ? 1 : 0) < 2) {
    section.fail("needs two of cells, cell_size and length");
  }
  for (int axis = 0; axis < grid.given_axes(); ++axis) {
    if (sizes[axis] || lengths[axis])
      read_axis(grid, axis, counts[axis], sizes[axis], lengths[axis]);
    grid.origin[axis] = origin[axis].number(0);
  }
  // So wide a cell leaves the time step 0.9999 of a line's, and a particle's offset still resolves
  // its motion along y.
  if (grid.one_dimensional) grid.cell_size[1] = 64 * grid.cell_size[0];
  read_modes(section, origin.back(), grid);
  return grid;
}

std::optional<WindowSettings> read_window(const Entry& section, const Input& input) {
  if (!section) return {};
  WindowSettings window;
  window.velocity = section["velocity"].at_least(0, 1);
  window.start = section["start"].at_least(0, 0);
  if (const Entry stop = section["stop"]) window.stop = stop.at_least(window.start);
  const auto periodic = [](const auto& solver) {
    return solver && solver->faces[0][low].boundary == Boundary::periodic;
  };
  if (periodic(input.maxwell) || periodic(input.envelope)) {
    section.fail("cannot move along a periodic x; give x another boundary");
  }
  if (input.maxwell && input.maxwell->faces[0][low].boundary != Boundary::layer &&
      window.velocity > 0 && window.velocity < 1) {
    section["velocity"].warn(
        "below 1, waves that bounce off the wall at the rear can grow; make that face \"pml\"");
  } else if (input.maxwell && window.velocity > 0 && window.velocity < 0.99 &&
             input.maxwell->faces[0][high].radiates()) {
    section["velocity"].warn(
        "in a slow window, waves can grow at a wall in front; make that face \"pml\"");
  }
  if (input.envelope && window.velocity > 0 && window.velocity < 0.9) {
    section["velocity"].warn(
        "the envelope will outrun this window, and its layer in front then echoes up to a fifth of "
        "it; let the window keep up with the light");
  }
  return window;
}

}  // namespace anechoic::app
