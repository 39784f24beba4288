#include <anechoic/apps/deck/sections.hpp>
#include <anechoic/apps/support/format.hpp>
#include <cmath>

namespace anechoic::app {
namespace {

void read_fields(const Entry& fields, const Settings& settings, OutputSettings& output) {
  output.e = output.b = output.envelope = !fields;
  for (const Entry& field : fields.items()) {
    const std::size_t chosen = field.choice({"E", "B", "A"});
    *std::array{&output.e, &output.b, &output.envelope}.at(chosen) = true;
    if (chosen == 2 ? !settings.envelope : !settings.maxwell) {
      field.fail(text("needs [", chosen == 2 ? "envelope" : "maxwell",
                      "]; add that, or remove this field"));
    }
  }
}

io::Selection read_selection(const Entry& section, const Grid& grid, bool grid_known) {
  io::Selection selection{grid.box()};
  const Entry stride = section["stride"];
  const std::vector<Entry> strides =
      stride.is_array() ? by_axis(stride, grid) : std::vector(grid.dimensions(), stride);
  for (int axis = 0; axis < grid.dimensions(); ++axis) {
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

Probe read_probe(const Entry& entry, const Settings& settings, bool grid_known,
                 std::size_t number) {
  const Grid& grid = settings.grid;
  Probe probe{entry["name"].string(std::to_string(number)),
              {},
              entry["every"].integer(1, max_steps, 1),
              entry["follow_window"].boolean(false)};
  if (!is_file_name(probe.name))
    entry["name"].fail("becomes a file name; use up to 100 letters, digits, _ and -");

  const auto point = [&](const Entry& list) {
    const Point x = read_point(list, grid);
    const Grid& last = probe.follows_window ? grid : settings.grid_at(settings.steps);
    for (int axis = 0; axis < grid.dimensions() && grid_known; ++axis) {
      const double along = grid.cylindrical() && axis == 1 ? std::hypot(x[1], x[2]) : x[axis];
      const double slack = 1e-9 * grid.cell_size[axis];
      const double end = last.position(axis, grid.cells[axis]);
      if (along < grid.origin[axis] - slack || along > end + slack) {
        list.fail(text("lies outside the grid, whose ", grid.axis_name(axis), " goes from ",
                       grid.origin[axis], " to ", end));
      }
    }
    return x;
  };
  const Entry position = entry["position"];
  const Entry to = entry["to"];
  const Entry points = entry["points"];
  if (!position)
    position.fail("is missing; give the point, or the start of a line that ends at \"to\"");
  if (points && !to) points.fail("needs \"to\", the end of the line");
  const Point first = point(position);
  const Point last = to ? point(to) : first;
  const std::int64_t count = to ? points.integer(2, 100'000, 100) : 1;
  for (std::int64_t n = 0; n < count; ++n) {
    const double part = to ? static_cast<double>(n) / static_cast<double>(count - 1) : 0;
    Point& x = probe.points.emplace_back();
    for (int axis = 0; axis < 3; ++axis) x[axis] = first[axis] + part * (last[axis] - first[axis]);
  }
  return probe;
}

}  // namespace

OutputSettings read_output(const Entry& deck, const Settings& settings) {
  const Entry section = deck["output"];
  OutputSettings output;
  output.every = section["every"].integer(0, max_steps, 0);
  // A row of scalars costs a few steps, which matters on large grids only.
  const Index& cells = settings.grid.cells;
  const bool small = 1.0 * cells[0] * cells[1] * cells[2] <= 250'000;
  output.scalars_every = section["scalars_every"].integer(1, max_steps, small ? 10 : 100);
  output.face_energies = section["face_energies"].boolean(true);
  read_fields(section["fields"], settings, output);

  const bool grid_known = deck["grid"].sound() && deck["time"].sound() && deck["window"].sound();
  output.selection = read_selection(section, settings.grid, grid_known);
  constexpr std::size_t most_probes = 200;
  for (const Entry& entry : deck["probe"].items()) {
    if (output.probes.size() == most_probes) {
      entry.fail(text("a deck may have ", most_probes, " probes at most; use lines of points"));
      break;
    }
    const Probe probe = read_probe(entry, settings, grid_known, output.probes.size());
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
