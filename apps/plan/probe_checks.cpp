#include <anechoic/apps/plan/checks.hpp>
#include <anechoic/apps/support/format.hpp>
#include <cmath>

namespace anechoic::app {
namespace {

void warn_if_never_reached(const Entry& key, const Point& x, const Settings& settings) {
  const Grid& grid = settings.grid;
  const double reached = settings.grid_at(settings.steps).position(0, grid.cells[0]);
  if (x[0] > reached + 1e-9 * grid.cell_size[0] && settings.checkpoint.every == 0 &&
      !settings.checkpoint.wall_time)
    key.warn(
        text("is beyond x = ", reached, ", where the window gets in this run, and will read NaN"));
}

/// Injection leaves the envelope on a face without the laser, so a probe there extrapolates.
void warn_of_extrapolation(const Entry& entry, const Probe& probe, const Settings& settings) {
  const Grid& grid = settings.grid;
  for (const Laser& laser : settings.lasers) {
    for (int face = 0; face < 6 && laser.drives_envelope && !laser.placed; ++face) {
      const int axis = face / 2;
      const double size = grid.cell_size[axis];
      const double wavenumber =
          std::abs(laser.frequency * laser.direction[axis] - (axis == 0 ? 1 : 0));
      const double error = std::pow(wavenumber * size, 3);
      const double plane = grid.position(axis, face % 2 == low ? 0 : grid.cells[axis]);
      const auto beside = [&](const Point& x) { return std::abs(x[axis] - plane) < 0.99 * size; };
      if (laser.faces[axis][face % 2] && error > 0.01 &&
          std::any_of(probe.points.begin(), probe.points.end(), beside)) {
        return entry.warn(text("extrapolates the envelope in the last cell before ",
                               face_name(grid, axis, face % 2),
                               ", where a laser enters, and is off by up to ",
                               std::ceil(100 * error), " % there; move it a cell inwards"));
      }
    }
  }
}

}  // namespace

void warn_of_probes(const Entry& list, const Settings& settings) {
  auto probe = settings.output.probes.begin();
  for (const Entry& entry : list.items()) {
    for (const auto& [key, x] : probe->corners) warn_if_never_reached(entry[key], x, settings);
    warn_of_extrapolation(entry, *probe++, settings);
  }
}

}  // namespace anechoic::app
