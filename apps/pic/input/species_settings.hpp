// A [[species]] of a deck.
#pragma once

#include <algorithm>
#include <anechoic/apps/pic/input/elements.hpp>
#include <anechoic/apps/support/deck_grid.hpp>
#include <anechoic/apps/support/formula.hpp>
#include <anechoic/core/domain.hpp>
#include <array>
#include <cmath>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>

namespace anechoic::pic {

/// (x, y, z), or with modes (x, r, y, z).
using Where = std::array<double, 4>;

/// A condition on (x, y, z, r, ux, uy, uz, γ). Without one, all particles pass.
using Filter = std::optional<app::Formula>;

/// Beyond this γv, the fourth power that a pusher takes overflows in single precision.
inline constexpr double highest_momentum = 1e9;

/// What a particle does at a face that is not periodic.
enum class Wall { open, reflect, thermal };

enum class Pusher { boris, vay, higuera_cary };

/// Where the particles of a cell are put.
enum class Loading { regular, random };

struct BunchFile {
  std::filesystem::path path;
  std::string species;            ///< The species' name in the file.
  std::optional<bool> along_z;    ///< Whether the file's (z, x, y) are our (x, y, z).
  std::array<double, 3> shift{};  ///< Is added to the positions.
  /// For a file in HiPACE++'s normalised units, the plasma density that they refer to.
  std::optional<double> density;
};

/// A bunch that moves along +x. Pairs are for y and z.
struct GaussianBunch {
  double number;  ///< The real particles, in normalised units; in 2D per length.
  std::int64_t particles;
  std::array<double, 3> centre;
  std::array<double, 3> size;  ///< Root mean square; 0 along an axis that the grid lacks.
  double energy;               ///< γ − 1
  double energy_spread;        ///< Relative to the energy.
  std::array<double, 2> emittance;
  std::array<double, 2> alpha;
};

/// Particles that a deck lists one by one. A column of one value stands for all of them.
struct ListedParticles {
  std::size_t count = 0;
  std::array<std::vector<double>, 3> position;
  std::array<std::vector<double>, 3> momentum;
  std::vector<double> weight;  ///< As in a dump: real particles; in 2D per metre.
  std::vector<double> charge;
};

struct Ionisable {
  const Element* element;
  std::size_t into = 0;  ///< The species that takes the electrons.
  /// Which of how many ionisable species this is, so that the electrons' ids differ.
  int source = 0;
  int sources = 1;
};

struct SpeciesSettings {
  std::string name;
  double charge = -1;  ///< In elementary charges; an ion's at t = 0.
  double mass = 1;     ///< In electron masses.
  app::Formula density;
  std::array<app::Formula, 3> momentum;     ///< γv
  std::array<app::Formula, 3> temperature;  ///< By axis, in units of the electron's rest energy.
  Index per_cell{1, 1, 1};                  ///< With modes the third counts round θ.
  Loading loading = Loading::regular;
  // One of these three may replace density, momentum, per_cell and loading.
  std::optional<BunchFile> file;
  std::optional<GaussianBunch> bunch;
  std::shared_ptr<const ListedParticles> listed;

  std::uint64_t seed = 0;
  Pusher pusher = Pusher::boris;
  bool frozen = false;
  bool test = false;  ///< Test particles feel the fields, and deposit nothing.
  /// Whether each momentum carries what rounding has taken from it, as single precision needs.
  bool compensated = false;
  std::optional<Ionisable> ionisable;
  ByFace<Wall> walls{};
  bool continued = false;    ///< Whether a fluid continues the species into the layers.
  app::Formula in_fluid;     ///< The density that it gives that fluid.
  app::Formula whole_fluid;  ///< The fluid's ωp², from all species and from [plasma].
  bool own_field = false;    ///< If false, an unseen background cancels its initial charge.

  bool dumped = true;
  Filter dump_filter;
  int dump_stride = 1;
  Filter scalars_filter;

  /// Whether cells are filled from `density`.
  bool from_density() const { return !file && !bunch && !listed; }
  bool cold() const {
    return temperature[0].zero() && temperature[1].zero() && temperature[2].zero();
  }
  /// Whether the particles ahead of a window move along x before it gets to them.
  bool streams() const { return from_density() && !frozen && !momentum[0].zero(); }
  /// Bounds on the velocity along x that `momentum` gives.
  std::array<double, 2> velocity_range() const {
    if (!momentum[0].constant()) return {-1, 1};
    const double ux = momentum[0]();
    if (!momentum[1].constant() || !momentum[2].constant())
      return {std::min(0.0, ux / std::hypot(1.0, ux)), std::max(0.0, ux / std::hypot(1.0, ux))};
    const double velocity = ux / std::hypot(1.0, std::hypot(ux, momentum[1](), momentum[2]()));
    return {velocity, velocity};
  }
  /// q²/m, which times the density is ωp²; 0 for particles that carry no current.
  double response() const { return frozen || test ? 0 : charge * charge / mass; }
  /// A particle's charge is this times its own number, which is 1 unless it can be ionised.
  double unit_charge() const { return ionisable ? 1 : charge; }
  double initial_number() const { return ionisable ? charge : 1; }
};

}  // namespace anechoic::pic
