// A deck once it has been checked.
#pragma once

#include <algorithm>
#include <anechoic/apps/deck/entry.hpp>
#include <anechoic/apps/lasers/laser.hpp>
#include <anechoic/apps/pic/input/species_settings.hpp>
#include <anechoic/core/domain.hpp>
#include <anechoic/core/io/selection.hpp>
#include <anechoic/core/units.hpp>
#include <anechoic/envelope/scheme.hpp>
#include <anechoic/pml/profile.hpp>
#include <limits>
#include <optional>
#include <string>
#include <vector>

namespace anechoic::app {

struct LayerSettings {
  /// Neither is set for "auto".
  pml::Profile profile;
  std::optional<pml::Polynomial> polynomial;
  std::optional<double> alpha;  ///< If absent, "auto" chooses it.
  std::optional<double> echo;   ///< If given, the plan chooses the cells that meet it.
  std::optional<Interval> frequencies;
  ByFace<std::optional<double>> min_angle;  ///< Radians.
  ByFace<std::optional<double>> max_angle;
};

struct ComplexFormula {
  Formula real;
  Formula imaginary;
};

/// A formula of position for one real plane of one component.
struct ComponentFormula {
  int component;
  int plane;  ///< Counts with modes only.
  Formula value;
};

struct CurrentSettings {
  std::vector<ComponentFormula> density;
  Formula time;
};

struct MaxwellSettings {
  ByFace<Face> faces;
  LayerSettings layers;
  std::vector<ComponentFormula> initial_e;
  std::vector<ComponentFormula> initial_b;
  std::vector<ComponentFormula> charge;
  bool clean_divergence = false;
  std::vector<CurrentSettings> currents;
  /// Uniform fields that the solver never holds; they are added to what it reports.
  Point background_e{};
  Point background_b{};
};

struct EnvelopeSettings {
  ByFace<Face> faces;
  LayerSettings layers;
  envelope::Scheme scheme = envelope::Scheme::staggered;
  ComplexFormula initial;  ///< Of position and time.
  Formula susceptibility;
  double max_susceptibility = 0;  ///< That of a plasma or of particles included.
  bool ponderomotive = false;
};

struct PlasmaSettings {
  Formula density;
  double max_density = 0;
  /// Whether the layers continue it. Runs that began in checkpoint format 1 go on without.
  bool in_layers = true;
};

/// Of all species together. The formulas are of position, and 0 wherever theirs have no value.
struct ParticleSettings {
  Index smoothing{};
  double frequency_squared = 0;  ///< The highest ωp².
  Formula continued;             ///< The ωp² of those that the layers continue.
  Formula per_cell;              ///< How many move.
  double count = 0;              ///< About the most that the box holds.
};

struct WindowSettings {
  double velocity = 1;
  double start = 0;
  double stop = std::numeric_limits<double>::infinity();

  double distance(double time) const { return velocity * (std::clamp(time, start, stop) - start); }
};

struct Probe {
  std::string name;
  std::vector<Point> points;
  std::int64_t every;
  bool follows_window;
};

/// The steps from `step` to the next multiple of `every`, or `otherwise` if that is sooner or 0.
inline std::int64_t steps_until(std::int64_t step, std::int64_t every, std::int64_t otherwise) {
  return every > 0 ? std::min(otherwise, every - step % every) : otherwise;
}

struct CheckpointSettings {
  std::int64_t every = 0;
  std::int64_t keep = 2;
  std::optional<double> wall_time;  ///< Seconds.
};

struct DumpedDensity {
  bool current;                        ///< J, or else ρ.
  std::optional<std::size_t> species;  ///< Or else all.
};

struct DumpSeries {
  std::string name;  ///< Empty for that of [output].
  std::int64_t every = 0;
  bool e = false;
  bool b = false;
  bool envelope = false;
  bool susceptibility = false;
  std::vector<DumpedDensity> densities;
  io::Selection selection;
  io::Convention convention = io::Convention::native;
};

struct OutputSettings {
  std::int64_t scalars_every = 0;
  bool face_energies = true;
  std::vector<DumpSeries> series;
  std::vector<Probe> probes;
};

struct Settings {
  bool single_precision = false;
  Units units;
  Grid grid;
  double dt = 0;
  double dt_limit = 0;
  std::int64_t steps = 0;
  std::optional<Index> ranks;
  int fused_steps = 0;
  std::optional<MaxwellSettings> maxwell;
  std::optional<EnvelopeSettings> envelope;
  std::optional<PlasmaSettings> plasma;
  std::optional<WindowSettings> window;
  std::vector<Laser> lasers;
  bool lasers_as_in_format_1 = false;
  std::vector<pic::SpeciesSettings> species;
  ParticleSettings particles;
  OutputSettings output;
  CheckpointSettings checkpoint;

  Resolved resolved;
  std::vector<std::string> warnings;

  /// Whether the envelope pushes particles, and they set its χ.
  bool coupled() const { return envelope && envelope->ponderomotive && !species.empty(); }
  bool has_susceptibility() const {
    return envelope && (plasma || coupled() || !envelope->susceptibility.zero());
  }
  /// Along y and z: that of the first laser, or else y.
  std::array<Signal, 2> envelope_polarization() const;

  double time_at(std::int64_t step) const { return static_cast<double>(step) * dt; }
  /// How many cells the window has moved once a step is done.
  std::int64_t shift_at(std::int64_t step) const;
  /// The grid where the window then is.
  Grid grid_at(std::int64_t step) const;
  /// How far the window is taken to go. It does not depend on the length of the run, which a
  /// restart may change.
  double window_travel() const;
  /// Of the fluid and of continued species. It is 0 where it has no value, since a run may end
  /// before its window gets there.
  Formula density_for_layers() const;
};

/// "x-", "x+", …
std::string face_name(const Grid& grid, int axis, int side);

/// Reads the deck at `name`. Throws InputError with every mistake.
Settings read_settings(DeckNode tree, const std::string& name, bool lasers_as_in_format_1 = false);
/// The same from its text, with KEY=VALUE overrides.
Settings read_settings(const std::string& bytes, const std::string& name,
                       const std::vector<std::string>& overrides);

}  // namespace anechoic::app
