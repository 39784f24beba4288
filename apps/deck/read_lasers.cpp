#include <anechoic/apps/deck/sections.hpp>

namespace anechoic::app {
namespace {

/// The face that it comes from, and the solvers that it drives.
void read_route(const Entry& entry, const Input& input, GivenLaser& laser) {
  const DeckGrid& grid = input.grid;
  std::vector<std::string> faces;
  for (int axis = 0; axis < (grid.cylindrical() ? 1 : grid.given_axes()); ++axis) {
    for (const int side : {low, high}) faces.push_back(face_name(grid, axis, side));
  }
  const auto face = static_cast<int>(entry["face"].choice(faces, 0));
  laser.axis = face / 2;
  laser.side = face % 2;
  laser.placed = entry["placed"].boolean(false);
  const bool ponderomotive = input.envelope && input.envelope->ponderomotive;
  const std::size_t solver =
      entry["solver"].choice({"all", "maxwell", "envelope"}, ponderomotive ? 2 : 0);
  if (solver == 0 && input.ponderomotive())
    entry["solver"].warn("is \"all\", so the particles feel this laser twice; remove the key");
  laser.drives_maxwell = input.maxwell && solver != 2;
  laser.drives_envelope = input.envelope && solver != 1;
  if (solver != 0 && !laser.drives_maxwell && !laser.drives_envelope)
    entry["solver"].fail("is not in this deck; add its section");
}

void read_direction(const Entry& entry, const DeckGrid& grid, bool from_file, GivenLaser& laser) {
  const Entry angle = entry["angle"];
  angle.require_degrees();
  if (grid.dimensions() == 3) entry["azimuth"].require_degrees();
  const double tilt = angle.number(0) * pi / 180;
  const double azimuth = grid.dimensions() == 3 ? entry["azimuth"].number(0) * pi / 180 : 0;
  if (std::abs(tilt) >= pi / 2)
    angle.fail("must be between -90 and 90 degrees from the face's normal");
  if (tilt != 0 && grid.cylindrical())
    angle.fail("must be 0 in geometry \"am\"; use \"3d\" for a tilted beam");
  if (tilt != 0 && grid.one_dimensional)
    angle.fail("must be 0 in geometry \"1d\"; use \"2d\" for a tilted beam");
  Point normal{};
  Point sideways{};
  normal[laser.axis] = laser.side == low ? 1 : -1;
  // A right angle is to leave nothing along the first axis.
  const auto rounded = [](double part) { return std::abs(part) < 1e-15 ? 0 : part; };
  sideways[laser.lateral(0)] = rounded(std::cos(azimuth));
  sideways[laser.lateral(1)] = rounded(std::sin(azimuth));
  laser.direction = plus(plus(Point{}, std::cos(tilt), normal), std::sin(tilt), sideways);
  const Point tilted = plus(plus(Point{}, -std::sin(tilt), normal), std::cos(tilt), sideways);
  laser.across = {tilted, cross(laser.direction, tilted)};
  for (int n = 0; n < 2 && !from_file; ++n) {
    Point axis{};
    axis[laser.lateral(n)] = 1;
    laser.across[n] = plus(axis, dot(axis, sideways), plus(tilted, -1.0, sideways));
  }
}

/// By default the focus is the middle of the box, or of the face.
void read_focus(const Entry& given, const DeckGrid& grid, bool on_face, GivenLaser& laser) {
  Point& focus = laser.focus;
  for (int axis = 0; axis < (grid.cylindrical() ? 1 : grid.dimensions()); ++axis) {
    focus[axis] = grid.origin[axis] + grid.length(axis) / 2;
  }
  if (on_face) focus[laser.axis] = grid.position(laser.axis, laser.side * grid.cells[laser.axis]);
  if (given) focus = read_point(given, grid);
  if (grid.cylindrical() && (focus[1] != 0 || focus[2] != 0))
    given.fail("must lie on the axis in geometry \"am\"");
}

}  // namespace

std::vector<GivenLaser> read_lasers(const Entry& list, const Input& input,
                                    const std::filesystem::path& deck_folder) {
  std::vector<GivenLaser> lasers;
  for (const Entry& entry : list.items()) {
    GivenLaser& laser = lasers.emplace_back();
    const bool from_file = static_cast<bool>(entry["file"]);
    for (const char* key : {"file", "waist", "energy"}) {
      if (input.grid.one_dimensional && entry[key])
        entry[key].fail(
            "needs a width, which geometry \"1d\" lacks; give a plane wave by a0 and duration");
    }
    read_route(entry, input, laser);
    read_direction(entry, input.grid, from_file, laser);
    read_focus(entry["focus"], input.grid, from_file && !laser.placed, laser);
    from_file ? read_laser_file(entry, input.units, deck_folder, laser)
              : read_pulse(entry, input.grid, laser);
    if (const Entry peak_time = entry["peak_time"]) laser.peak_time = peak_time.number();
  }
  return lasers;
}

}  // namespace anechoic::app
