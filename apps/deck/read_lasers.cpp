#include <anechoic/apps/deck/read_pulse.hpp>
#include <anechoic/apps/deck/sections.hpp>
#include <anechoic/apps/lasers/beam.hpp>
#include <anechoic/apps/lasers/rays.hpp>
#include <anechoic/apps/support/format.hpp>

namespace anechoic::app {
namespace {

double face_position(const Laser& laser, const Grid& grid) {
  return grid.position(laser.axis, laser.side == low ? 0 : grid.cells[laser.axis]);
}

/// Reads one [[laser]].
class LaserReader {
 public:
  LaserReader(Entry entry, const Settings& settings)
      : entry_(std::move(entry)), settings_(settings), grid_(settings.grid) {}

  Laser read(const std::filesystem::path& deck_folder, bool rest_is_sound) {
    laser_.as_in_format_1 = settings_.lasers_as_in_format_1;
    const bool from_file = static_cast<bool>(entry_["file"]);
    read_route();
    read_direction(from_file);
    read_focus(from_file && !laser_.placed);
    const Surroundings box{grid_, periodic_axes(), rest_is_sound};
    const std::optional<Passage> passage =
        from_file ? read_file_pulse(entry_, settings_, box, deck_folder, laser_)
                  : read_given_pulse(entry_, settings_, box, laser_);
    read_timing(passage, from_file);
    if (rest_is_sound && entry_.sound())
      hold_against_solvers(entry_, settings_, passage.has_value(), laser_);
    return laser_;
  }

 private:
  Axes periodic_axes() const {
    Axes axes = 0;
    for (int axis = 0; axis < grid_.dimensions(); ++axis) {
      const auto wraps = [&](const auto& solver) {
        return solver->faces[axis][low].boundary == Boundary::periodic;
      };
      if ((laser_.drives_maxwell && wraps(settings_.maxwell)) ||
          (laser_.drives_envelope && wraps(settings_.envelope)))
        axes |= only(axis);
    }
    return axes;
  }

  void read_route() {
    std::vector<std::string> faces;
    for (int axis = 0; axis < (grid_.cylindrical() ? 1 : grid_.dimensions()); ++axis) {
      for (const int side : {low, high}) faces.push_back(face_name(grid_, axis, side));
    }
    const auto face = static_cast<int>(entry_["face"].choice(faces, 0));
    laser_.axis = face / 2;
    laser_.side = face % 2;
    laser_.faces[laser_.axis][laser_.side] = true;
    laser_.placed = entry_["placed"].boolean(false);
    const bool averaged = settings_.envelope && settings_.envelope->ponderomotive;
    const std::size_t solver =
        entry_["solver"].choice({"all", "maxwell", "envelope"}, averaged ? 2 : 0);
    if (solver == 0 && settings_.coupled())
      entry_["solver"].warn("is \"all\", so the particles feel this laser twice; remove the key");
    laser_.drives_maxwell = settings_.maxwell && solver != 2;
    laser_.drives_envelope = settings_.envelope && solver != 1;
    if (solver != 0 && !laser_.drives_maxwell && !laser_.drives_envelope)
      entry_["solver"].fail("is not in this deck; add its section");
  }

  void read_direction(bool from_file) {
    const Entry angle = entry_["angle"];
    const double tilt = angle.number(0) * pi / 180;
    const double azimuth = grid_.dimensions() == 3 ? entry_["azimuth"].number(0) * pi / 180 : 0;
    if (std::abs(tilt) >= pi / 2)
      angle.fail("must be between -90 and 90 degrees from the face's normal");
    if (tilt != 0 && grid_.cylindrical())
      angle.fail("must be 0 in geometry \"am\"; use \"3d\" for a tilted beam");
    Point normal{};
    Point sideways{};
    normal[laser_.axis] = laser_.side == low ? 1 : -1;
    // A right angle is to leave nothing along the first axis.
    const auto rounded = [](double part) { return std::abs(part) < 1e-15 ? 0 : part; };
    sideways[laser_.lateral(0)] = rounded(std::cos(azimuth));
    sideways[laser_.lateral(1)] = rounded(std::sin(azimuth));
    laser_.direction = plus(plus(Point{}, std::cos(tilt), normal), std::sin(tilt), sideways);
    const Point tilted = plus(plus(Point{}, -std::sin(tilt), normal), std::cos(tilt), sideways);
    laser_.across = {tilted, cross(laser_.direction, tilted)};
    for (int n = 0; n < 2 && !from_file; ++n) {
      Point axis{};
      axis[laser_.lateral(n)] = 1;
      laser_.across[n] = plus(axis, dot(axis, sideways), plus(tilted, -1.0, sideways));
    }
  }

  /// By default the middle of the box, or of the face.
  void read_focus(bool on_face) {
    const Entry given = entry_["focus"];
    Point& focus = laser_.focus;
    for (int axis = 0; axis < (grid_.cylindrical() ? 1 : grid_.dimensions()); ++axis) {
      focus[axis] = grid_.origin[axis] + grid_.length(axis) / 2;
    }
    if (on_face) focus[laser_.axis] = face_position(laser_, grid_);
    if (given) focus = read_point(given, grid_);
    if (grid_.cylindrical() && (focus[1] != 0 || focus[2] != 0))
      given.fail("must lie on the axis in geometry \"am\"");
  }

  void read_timing(const std::optional<Passage>& passage, bool from_file) {
    const double flight = flight_from_face(laser_, grid_);
    double earliest = passage ? flight + passage->before : 0;
    if (!passage && (laser_.gaussian || laser_.field_samples)) {
      const Rays rays(laser_, {Dispersion::Of::vacuum, grid_, 0});
      earliest = -rays.crossing(face_position(laser_, grid_)).time.from;
    }
    const Entry peak_time = entry_["peak_time"];
    laser_.peak_time = peak_time.number(laser_.placed ? 0 : earliest);
    if (!passage) return;
    if (!laser_.placed && !from_file && laser_.peak_time - flight < passage->before / 2) {
      peak_time.warn(text("the front of the pulse is cut off, as it is inside at t = 0; ", earliest,
                          " would be late enough"));
    }
    laser_.ends_at = laser_.peak_time - flight + passage->after;
    // By then even the far tail of a pulse has passed.
    laser_.gone_at = laser_.ends_at + 36 * laser_.time_scale;
  }

  Entry entry_;
  const Settings& settings_;
  const Grid& grid_;
  Laser laser_;
};

}  // namespace

double flight_from_face(const Laser& laser, const Grid& grid) {
  return (laser.focus[laser.axis] - face_position(laser, grid)) / laser.direction[laser.axis];
}

std::vector<Laser> read_lasers(const Entry& list, const Settings& settings,
                               const std::string& deck_name, bool rest_is_sound) {
  std::vector<Laser> lasers;
  for (const Entry& entry : list.items()) {
    lasers.push_back(LaserReader(entry, settings)
                         .read(std::filesystem::path(deck_name).parent_path(), rest_is_sound));
    const Laser& added = lasers.back();
    const auto unlike = [&](const Laser& other) {
      const auto& [x, y, z] = other.polarization;
      const VectorSignal conjugate{std::conj(x), std::conj(y), std::conj(z)};
      return other.drives_envelope && other.direction == added.direction &&
             std::abs(dot(conjugate, added.polarization)) < 0.99;
    };
    if (added.drives_envelope && entry.sound() &&
        std::any_of(lasers.begin(), lasers.end(), unlike)) {
      entry["polarization"].warn(
          "differs from an earlier laser's, but the envelope has only one and adds them as if "
          "alike; "
          "use [maxwell] for them");
    }
  }
  return lasers;
}

}  // namespace anechoic::app
