#include <anechoic/apps/deck/sections.hpp>
#include <anechoic/apps/support/format.hpp>
#include <cmath>
#include <set>

namespace anechoic::app {
namespace {

void read_fields(const Entry& fields, const Input& input, DumpSeries& output) {
  output.e = output.b = output.envelope = !fields;
  std::vector<std::string> names{"E", "B", "A", "rho", "J"};
  for (const pic::SpeciesSettings& one : input.given_species)
    names.insert(names.end(), {"rho_" + one.name, "J_" + one.name});
  names.emplace_back("chi");
  std::set<std::size_t> seen;
  for (const Entry& field : fields.items()) {
    const std::size_t chosen = field.choice(names);
    if (!seen.insert(chosen).second) continue;
    if (chosen + 1 == names.size()) {
      if (!input.has_susceptibility())
        field.fail("is what an envelope sees of a plasma; add one, or remove this field");
      output.susceptibility = true;
      continue;
    }
    if (chosen >= 3) {
      if (input.given_species.empty())
        field.fail("is that of particles; add a [[species]], or remove this field");
      output.densities.push_back(
          {chosen % 2 == 0, chosen < 5 ? std::nullopt : std::optional((chosen - 5) / 2)});
      continue;
    }
    *std::array{&output.e, &output.b, &output.envelope}.at(chosen) = true;
    if (chosen == 2 ? !input.envelope : !input.maxwell) {
      field.fail(text("needs [", chosen == 2 ? "envelope" : "maxwell",
                      "]; add that, or remove this field"));
    }
  }
}

io::Selection read_selection(const Entry& section, const DeckGrid& grid, bool grid_known) {
  io::Selection selection{grid.box()};
  const Entry stride = section["stride"];
  const std::vector<Entry> strides =
      stride.is_array() ? by_axis(stride, grid) : std::vector(grid.dimensions(), stride);
  for (int axis = 0; axis < grid.given_axes(); ++axis) {
    selection.stride[axis] = static_cast<int>(strides[axis].integer(1, max_cells, 1));
    const Entry range = section["region"][grid.axis_name(axis)];
    if (!range) continue;
    const std::vector<Entry> ends =
        range.is_array() ? range.items(2, "[from, to]") : std::vector{range, range};
    const auto cell = [&](const Entry& end) {
      return std::floor((end.number() - grid.origin[axis]) / grid.cell_size[axis] + 1e-9);
    };
    const double first = std::max(0.0, cell(ends[0]));
    const double last = std::min(grid.cells[axis] - 1.0, cell(ends[1]));
    if (first <= last) {
      selection.box =
          selection.box.spanning(axis, static_cast<int>(first), static_cast<int>(last) + 1);
    } else if (grid_known) {
      range.fail(text("holds no cell; the grid goes from ", grid.origin[axis], " to below ",
                      grid.position(axis, grid.cells[axis])));
    }
  }
  return selection;
}

bool is_file_name(const std::string& name) {
  const auto allowed = [](unsigned char c) { return std::isalnum(c) != 0 || c == '_' || c == '-'; };
  return !name.empty() && name.size() <= 100 && std::all_of(name.begin(), name.end(), allowed);
}

DumpSeries read_series(const Entry& section, const Input& input, bool grid_known, bool named) {
  DumpSeries series;
  if (named) series.name = section["name"].string();
  if (named && !is_file_name(series.name))
    section["name"].fail("becomes a folder's name; use up to 100 letters, digits, _ and -");
  series.every =
      named ? section["every"].integer(1, max_steps) : section["every"].integer(0, max_steps, 0);
  read_fields(section["fields"], input, series);
  series.selection = read_selection(section, input.grid, grid_known);
  series.convention =
      static_cast<io::Convention>(section["convention"].choice({"native", "si"}, 0));
  return series;
}

/// A probe must lie in the box, or in all that a window will ever see: a run may be the first leg
/// of a longer one.
void require_in_reach(const Entry& list, const Point& x, const Input& input, bool follows_window) {
  const DeckGrid& grid = input.grid;
  const auto& window = input.window;
  const bool passed_by = window && window->velocity > 0 && !follows_window;
  for (int axis = 0; axis < grid.dimensions(); ++axis) {
    const double along = grid.cylindrical() && axis == 1 ? std::hypot(x[1], x[2]) : x[axis];
    const double slack = 1e-9 * grid.cell_size[axis];
    const double end = grid.position(axis, grid.cells[axis]) +
                       (passed_by && axis == 0 ? window->distance(window->stop) : 0);
    if (along < grid.origin[axis] - slack || along > end + slack) {
      return list.fail(text("lies outside the grid, whose ", grid.axis_name(axis), " goes from ",
                            grid.origin[axis], " to ", end));
    }
  }
}

Probe read_probe(const Entry& entry, const Input& input, bool grid_known, std::size_t number) {
  const DeckGrid& grid = input.grid;
  Probe probe{entry["name"].string(std::to_string(number)),
              {},
              entry["every"].integer(1, max_steps, 1),
              entry["follow_window"].boolean(false)};
  if (!is_file_name(probe.name))
    entry["name"].fail("becomes a file name; use up to 100 letters, digits, _ and -");

  const auto corner = [&](const std::string& key, const Point& x) {
    if (grid_known) require_in_reach(entry[key], x, input, probe.follows_window);
    return probe.corners.emplace_back(key, x).second;
  };
  const auto point = [&](const std::string& key) {
    return corner(key, read_point(entry[key], grid));
  };
  const Entry position = entry["position"];
  const Entry to = entry["to"];
  const Entry points = entry["points"];
  if (!position)
    position.fail("is missing; give the point, or the start of a line that ends at \"to\"");
  if (points && !to) points.fail("needs \"to\", the end of the line");
  const Entry across = entry["across"];
  if (across && !to) across.fail("needs \"to\", the end of the plane's first side");
  const Point first = point("position");
  const Point along = plus(to ? point("to") : first, -1.0, first);
  const Point over = plus(across ? point("across") : first, -1.0, first);
  if (across && entry.sound()) corner("across", plus(plus(first, 1.0, along), 1.0, over));
  const std::vector<Entry> counts = across && points.is_array() ? points.items(2, "[along, across]")
                                                                : std::vector{points, points};
  constexpr std::int64_t most_on_a_line = 100'000;
  constexpr std::int64_t most_points = 1'000'000;
  const std::int64_t count = to ? counts[0].integer(2, most_on_a_line, 100) : 1;
  const std::int64_t rows = across ? counts[1].integer(2, most_on_a_line, 100) : 1;
  if (count * rows > most_points) {
    points.fail(text("makes ", count * rows, " points; for more than ", most_points,
                     " use a [[dump]] with a region"));
    return probe;
  }
  const auto part = [](std::int64_t n, std::int64_t of) {
    return of > 1 ? static_cast<double>(n) / static_cast<double>(of - 1) : 0;
  };
  for (std::int64_t n = 0; n < count * rows; ++n)
    probe.points.push_back(
        plus(plus(first, part(n / rows, count), along), part(n % rows, rows), over));
  return probe;
}

}  // namespace

OutputSettings read_output(const Entry& deck, const Input& input) {
  const Entry section = deck["output"];
  OutputSettings output;
  // A row of scalars costs a few steps, which matters on large grids only.
  const Index& cells = input.grid.cells;
  const bool small = 1.0 * cells[0] * cells[1] * cells[2] <= 250'000;
  output.scalars_every = section["scalars_every"].integer(1, max_steps, small ? 10 : 100);
  output.face_energies = section["face_energies"].boolean(true);

  const bool grid_known = deck["grid"].sound() && deck["time"].sound() && deck["window"].sound();
  output.series = {read_series(section, input, grid_known, false)};
  for (const Entry& entry : deck["dump"].items()) {
    const DumpSeries series = read_series(entry, input, grid_known, true);
    for (const DumpSeries& other : output.series) {
      if (other.name == series.name)
        entry["name"].fail("is taken by another series; choose another");
    }
    output.series.push_back(series);
  }
  constexpr std::size_t most_probes = 200;
  for (const Entry& entry : deck["probe"].items()) {
    if (output.probes.size() == most_probes) {
      entry.fail(text("a deck may have ", most_probes, " probes at most; use lines of points"));
      break;
    }
    const Probe probe = read_probe(entry, input, grid_known, output.probes.size());
    for (const Probe& other : output.probes) {
      if (other.name == probe.name) entry["name"].fail("is taken by another probe; choose another");
    }
    output.probes.push_back(probe);
  }
  return output;
}

CheckpointSettings read_checkpoint(const Entry& section) {
  CheckpointSettings checkpoint;
  checkpoint.every = section["every"].integer(0, max_steps, 0);
  checkpoint.keep = section["keep"].integer(1, 1'000'000, checkpoint.keep);
  if (const Entry wall_time = section["wall_time"]) checkpoint.wall_time = wall_time.positive();
  return checkpoint;
}

}  // namespace anechoic::app
