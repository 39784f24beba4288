// What a deck says, checked and with its defaults. What follows from it is in plan/settings.hpp.
#pragma once

#include <algorithm>
#include <anechoic/apps/deck/entry.hpp>
#include <anechoic/apps/format_1/rules.hpp>
#include <anechoic/apps/lasers/given_laser.hpp>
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

enum class SolverKind { maxwell, envelope };
inline constexpr std::array solver_kinds{SolverKind::maxwell, SolverKind::envelope};

/// The solver's section in a deck, and its name in files.
inline std::string name_of(SolverKind solver) {
  return solver == SolverKind::maxwell ? "maxwell" : "envelope";
}

struct LayerSettings {
  pml::Profile profile;         ///< Empty for "auto".
  std::optional<double> alpha;  ///< If absent, "auto" chooses it.
  std::optional<double> echo;   ///< If given, the plan chooses the cells that meet it.
  std::optional<Interval> frequencies;
  ByFace<std::optional<double>> min_angle;  ///< From the normal, in radians.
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

struct SolverSettings {
  /// With layers.echo their cells are a placeholder, for which planned_faces() has the truth.
  ByFace<Face> faces;
  LayerSettings layers;
  Stencil stencil;
};

struct MaxwellSettings : SolverSettings {
  std::vector<ComponentFormula> initial_e;
  std::vector<ComponentFormula> initial_b;
  std::vector<ComponentFormula> charge;
  bool clean_divergence = false;
  std::vector<CurrentSettings> currents;
  /// Uniform fields that the solver never holds; they are added to what it reports.
  Point background_e{};
  Point background_b{};
};

struct EnvelopeSettings : SolverSettings {
  envelope::Scheme scheme = envelope::Scheme::staggered;
  ComplexFormula initial;  ///< Of position and time.
  Formula susceptibility;
  bool ponderomotive = false;
};

struct PlasmaSettings {
  Formula density;
};

/// One of `dt` and `cfl` counts, and one of `steps` and `end`.
struct TimeSettings {
  std::optional<double> dt;
  double cfl = 0;  ///< The time step over its stability limit.
  std::int64_t steps = 0;
  std::optional<double> end;
};

struct WindowSettings {
  double velocity = 1;
  double start = 0;
  double stop = std::numeric_limits<double>::infinity();

  /// How far the window has moved by a time.
  double distance(double time) const { return velocity * (std::clamp(time, start, stop) - start); }
};

struct Probe {
  std::string name;
  std::vector<Point> points;
  std::int64_t every;
  bool follows_window;
  /// The ends of its line or the corners of its plane, each with the key that sets it.
  std::vector<std::pair<std::string, Point>> corners{};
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
  bool current;                        ///< Whether this is J and not ρ.
  std::optional<std::size_t> species;  ///< Its place among the species; absent for their sum.
};

struct DumpSeries {
  std::string name;  ///< Empty for the series of [output].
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

struct Input {
  bool single_precision = false;
  Units units;
  DeckGrid grid;
  TimeSettings time;
  std::optional<Index> ranks;
  int fused_steps = 0;
  std::optional<MaxwellSettings> maxwell;
  std::optional<EnvelopeSettings> envelope;
  std::optional<PlasmaSettings> plasma;
  std::optional<WindowSettings> window;
  /// The plan decides which are `continued`.
  std::vector<pic::SpeciesSettings> given_species;
  std::vector<GivenLaser> given_lasers;
  Index smoothing{};  ///< Passes of the binomial filter over the particles' current, by axis.
  /// E and B that only the particles feel, along the axes of the mesh.
  std::array<Formula, 6> applied;
  OutputSettings output;
  CheckpointSettings checkpoint;
  format_1::Rules format_1;
  /// Whether the run began with checkpoints of format 2 or older, and so keeps the arithmetic of
  /// that time.
  bool format_2 = false;

  /// Null for a solver that the deck lacks.
  const SolverSettings* solver(SolverKind kind) const;
  /// Whether the envelope pushes particles, and they set its χ.
  bool ponderomotive() const {
    return envelope && envelope->ponderomotive && !given_species.empty();
  }
  bool has_susceptibility() const {
    return envelope && (plasma || ponderomotive() || !envelope->susceptibility.zero());
  }
  /// How far the window is taken to go. It does not depend on the length of the run, which a
  /// restart may change.
  double window_travel() const;
};

/// The axis and side of each face of a grid, in the order x-, x+, y-, …; with modes, r = 0 too.
std::vector<std::array<int, 2>> faces_of(const Grid& grid);
/// "x-", "x+", …
std::string face_name(const Grid& grid, int axis, int side);

/// Notes each mistake at its key, and goes on with a harmless value. Files are found relative to
/// `name`, the deck's path.
Input read_input(Document& document, const std::string& name, const format_1::Rules& rules);

}  // namespace anechoic::app
