#include <anechoic/apps/deck/sections.hpp>
#include <anechoic/apps/lasers/beam_on_mesh.hpp>
#include <anechoic/apps/lasers/gaussian.hpp>
#include <anechoic/apps/lasers/lasy.hpp>
#include <anechoic/apps/support/format.hpp>
#include <cmath>

namespace anechoic::app {
namespace {

/// Three durations from its peak a Gaussian pulse is down to 4e-6.
constexpr double durations_to_edge = 3;

/// Reads one [[laser]].
class LaserReader {
 public:
  LaserReader(Entry entry, const Settings& settings)
      : entry_(std::move(entry)), settings_(settings), grid_(settings.grid) {}

  Laser read(const std::filesystem::path& deck_folder, bool rest_is_sound) {
    read_route();
    read_direction();
    if (entry_["file"]) {
      read_file(deck_folder);
    } else {
      read_gaussian();
    }
    if (rest_is_sound && entry_.sound()) {
      check_solvers();
      warn_of_window();
    }
    return laser_;
  }

 private:
  double face_position() const {
    return grid_.position(laser_.axis, laser_.side == low ? 0 : grid_.cells[laser_.axis]);
  }

  void read_route() {
    std::vector<std::string> faces;
    for (int axis = 0; axis < (grid_.cylindrical() ? 1 : grid_.dimensions()); ++axis) {
      for (const int side : {low, high}) faces.push_back(face_name(grid_, axis, side));
    }
    const auto face = static_cast<int>(entry_["face"].choice(faces, 0));
    laser_.axis = face / 2;
    laser_.side = face % 2;
    laser_.placed = entry_["placed"].boolean(false);
    const std::size_t solver = entry_["solver"].choice({"all", "maxwell", "envelope"}, 0);
    laser_.drives_maxwell = settings_.maxwell && solver != 2;
    laser_.drives_envelope = settings_.envelope && solver != 1;
    if (solver != 0 && !laser_.drives_maxwell && !laser_.drives_envelope)
      entry_["solver"].fail("is not in this deck; add its section");
  }

  void read_direction() {
    const int first = laser_.axis == 0 ? 1 : 0;
    const int second = 3 - laser_.axis - first;
    const Entry angle = entry_["angle"];
    const double tilt = angle.number(0) * pi / 180;
    const double azimuth = grid_.dimensions() == 3 ? entry_["azimuth"].number(0) * pi / 180 : 0;
    if (std::abs(tilt) >= pi / 2)
      angle.fail("must be between -90 and 90 degrees from the face's normal");
    if (tilt != 0 && grid_.cylindrical())
      angle.fail("must be 0 in geometry \"am\"; use \"3d\" for a tilted beam");
    if (tilt != 0 && entry_["file"]) angle.fail("must be 0 with a file; tilt the pulse in LASY");
    const double inwards = laser_.side == low ? 1 : -1;
    laser_.direction[laser_.axis] = inwards * std::cos(tilt);
    laser_.direction[first] = std::sin(tilt) * std::cos(azimuth);
    laser_.direction[second] = std::sin(tilt) * std::sin(azimuth);
    across_[laser_.axis] = -inwards * std::sin(tilt);
    across_[first] = std::cos(tilt) * std::cos(azimuth);
    across_[second] = std::cos(tilt) * std::sin(azimuth);
  }

  /// By default the middle of the box, or of the face.
  Point read_focus(bool on_face) const {
    const Entry given = entry_["focus"];
    Point focus{};
    for (int axis = 0; axis < (grid_.cylindrical() ? 1 : grid_.dimensions()); ++axis) {
      focus[axis] = grid_.origin[axis] + grid_.length(axis) / 2;
    }
    if (on_face) focus[laser_.axis] = face_position();
    if (given) focus = read_point(given, grid_);
    if (grid_.cylindrical() && (focus[1] != 0 || focus[2] != 0))
      given.fail("must lie on the axis in geometry \"am\"");
    return focus;
  }

  /// How long before it passes `focus` the pulse crosses its face.
  double flight_from_face(const Point& focus) const {
    return (focus[laser_.axis] - face_position()) / laser_.direction[laser_.axis];
  }

  VectorSignal read_polarization() const {
    const Entry given = entry_["polarization"];
    VectorSignal vector{};
    if (given.is_array()) {
      int c = 0;
      for (const Entry& part : given.items(3, "[x, y, z], each real or [re, im]")) {
        const ComplexFormula value = read_complex(part, {});
        vector[c++] = {value.real(), value.imaginary()};
      }
    } else {
      vector.at(given.choice({"x", "y", "z"}, laser_.axis == 0 ? 1 : 0)) = 1;
    }
    double whole = 0;
    Signal along;
    for (int c = 0; c < 3; ++c) {
      whole += std::norm(vector[c]);
      along += vector[c] * laser_.direction[c];
    }
    if (!(whole - std::norm(along) > 1e-9 * whole))
      given.fail("has no part across the beam; choose another direction");
    return vector;
  }

  void read_gaussian() {
    const Entry waist = entry_["waist"];
    GaussianPulse pulse{};
    pulse.a0 = entry_["a0"].number();
    pulse.frequency = laser_.frequency = entry_["frequency"].positive(1);
    pulse.waist = waist ? waist.positive() : HUGE_VAL;
    pulse.duration = entry_["duration"].positive();
    pulse.phase = entry_["phase"].number(0) * pi / 180;
    pulse.focus = read_focus(false);
    pulse.direction = laser_.direction;
    pulse.across = across_;
    pulse.polarization = read_polarization();
    pulse.two_dimensional = grid_.geometry == Geometry::cartesian_2d;
    if (waist && pulse.waist * pulse.frequency < 2 * pi)
      waist.warn("is below a wavelength, where the beam's formula is coarse");
    if (pulse.duration * pulse.frequency < 2 * pi)
      entry_["duration"].warn("is below a period, where the pulse's formula is coarse");

    // A tilted pulse front reaches the face early on one side, and leaves it late on the other.
    const double flight = flight_from_face(pulse.focus);
    const double cosine = std::abs(laser_.direction[laser_.axis]);
    const double reach =
        waist ? 3.5 * std::hypot(pulse.waist, 2 * flight / (pulse.frequency * pulse.waist)) : 0;
    const double half_passage = std::hypot(durations_to_edge * pulse.duration,
                                           reach * std::sqrt(1 - cosine * cosine) / cosine);
    const Entry peak_time = entry_["peak_time"];
    pulse.peak_time = peak_time.number(laser_.placed ? 0 : flight + half_passage);
    if (!laser_.placed && pulse.peak_time - flight < half_passage / 2) {
      peak_time.warn(text("the front of the pulse is cut off, as it is inside at t = 0; ",
                          flight + half_passage, " would be late enough"));
    }
    laser_.ends_at = pulse.peak_time - flight + half_passage;
    laser_.bandwidth = std::sqrt(8 * std::log(2.0)) / pulse.duration;
    laser_.spread = 1 / pulse.waist;
    laser_.time_scale = pulse.duration / 12;
    laser_.beam = [pulse](const MeshWave& wave) { return make_beam(pulse, wave); };
  }

  void read_file(const std::filesystem::path& deck_folder) {
    const Entry name = entry_["file"];
    for (const char* key : {"a0", "frequency", "waist", "duration", "phase", "polarization"}) {
      if (entry_[key]) entry_[key].fail("comes from the file; remove it");
    }
    LasyPulse pulse{nullptr, read_focus(!laser_.placed), 0, laser_.direction, across_};
    name.attempt([&] {
      pulse.file = std::make_shared<LasyFile>(deck_folder / name.string(), settings_.units);
    });
    const double flight = flight_from_face(pulse.origin);
    pulse.time_shift =
        entry_["peak_time"].number(laser_.placed || !pulse.file ? 0 : flight - pulse.file->t.first);
    if (!pulse.file) return;
    // A restart cares for the contents, wherever the file has moved.
    double fingerprint = 0;
    for (const Signal& value : pulse.file->values)
      fingerprint += std::abs(value.real()) + 2 * std::abs(value.imag());
    name.record(fingerprint);
    laser_.frequency = pulse.file->frequency;
    laser_.ends_at = pulse.time_shift - flight + pulse.file->t.last();
    laser_.spread = pulse.file->spread();
    laser_.time_scale = pulse.file->t.spacing;
    laser_.beam = [pulse](const MeshWave& wave) { return make_beam(pulse, wave); };
  }

  void check_solvers() const {
    const auto check = [&](const std::string& solver, const ByFace<Face>& faces, bool resolved) {
      if (!laser_.placed && !faces[laser_.axis][laser_.side].absorbs()) {
        entry_["face"].fail("must absorb for a laser to enter; change " + solver +
                            ".boundaries, or set placed = true");
      }
      if (!resolved)
        entry_.fail("the mesh is too coarse for this laser's wavelength in [" + solver +
                    "]; refine it, or set the laser's solver");
    };
    if (laser_.drives_maxwell) {
      check("maxwell", settings_.maxwell->faces,
            maxwell_wave(laser_, grid_, settings_.dt).has_value());
      if (grid_.cylindrical() && grid_.modes < 2)
        entry_.fail("a laser lives in mode 1; set grid.modes = 2");
    }
    if (laser_.drives_envelope)
      check("envelope", settings_.envelope->faces,
            envelope_wave(laser_, grid_, settings_.dt).has_value());
  }

  void warn_of_window() const {
    const auto& window = settings_.window;
    if (laser_.placed || !window || window->velocity == 0 || window->start >= laser_.ends_at)
      return;
    entry_.warn(text("injection ends when the window starts at t = ", window->start,
                     ", but the pulse is not in until ", laser_.ends_at,
                     "; start the window then, or set placed = true"));
  }

  Entry entry_;
  const Settings& settings_;
  const Grid& grid_;
  Laser laser_;
  Point across_{};
};

}  // namespace

std::vector<Laser> read_lasers(const Entry& list, const Settings& settings,
                               const std::string& deck_name, bool rest_is_sound) {
  std::vector<Laser> lasers;
  for (const Entry& entry : list.items()) {
    lasers.push_back(LaserReader(entry, settings)
                         .read(std::filesystem::path(deck_name).parent_path(), rest_is_sound));
  }
  return lasers;
}

}  // namespace anechoic::app
