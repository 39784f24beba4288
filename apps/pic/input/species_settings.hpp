// A [[species]] of a deck.
#pragma once

#include <anechoic/apps/pic/input/elements.hpp>
#include <anechoic/apps/support/formula.hpp>
#include <anechoic/core/domain.hpp>
#include <array>
#include <filesystem>
#include <optional>
#include <string>

namespace anechoic::pic {

/// (x, y, z), or with modes (x, r, y, z).
using Where = std::array<double, 4>;

/// A condition on (x, y, z, r, ux, uy, uz, γ). Without one, all particles pass.
using Filter = std::optional<app::Formula>;

/// What a particle does at a face that is not periodic.
enum class Wall { open, reflect, thermal };

enum class Pusher { boris, vay, higuera_cary };

struct BunchFile {
  std::filesystem::path path;
  std::string species;            ///< The species' name in the file.
  std::optional<bool> along_z;    ///< Whether the file's (z, x, y) are our (x, y, z).
  std::array<double, 3> shift{};  ///< Is added to the positions.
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
  std::array<app::Formula, 3> momentum;  ///< γv
  double temperature = 0;                ///< In units of the electron's rest energy.
  Index per_cell{1, 1, 1};               ///< With modes the third counts round θ.
  std::optional<BunchFile> file;         ///< Replaces density, momentum, temperature and per_cell.
  std::uint64_t seed = 0;
  Pusher pusher = Pusher::boris;
  bool frozen = false;
  std::optional<Ionisable> ionisable;
  ByFace<Wall> walls{};
  bool continued = false;  ///< Whether a fluid continues the species into the layers.
  bool own_field = false;  ///< If false, an unseen background cancels its initial charge.

  bool dumped = true;
  Filter dump_filter;
  int dump_stride = 1;
  Filter scalars_filter;

  /// A particle's charge is this times its own number, which is 1 unless it can be ionised.
  double unit_charge() const { return ionisable ? 1 : charge; }
  double initial_number() const { return ionisable ? charge : 1; }
};

}  // namespace anechoic::pic
