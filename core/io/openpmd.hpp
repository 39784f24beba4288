// Writes meshes as openPMD 1.1, one file for each step.
#pragma once

#include <anechoic/core/grid.hpp>
#include <anechoic/core/io/hdf5.hpp>
#include <anechoic/core/io/selection.hpp>
#include <anechoic/core/units.hpp>
#include <functional>
#include <string>
#include <vector>

namespace anechoic::io {

/// Stored in every dump as the attribute anechoicFormat: the first in the native convention, and
/// the second in SI.
inline constexpr std::uint32_t dump_format = 1;
inline constexpr std::uint32_t si_dump_format = 2;

/// The name that a dump gives to one of our Cartesian axes.
inline const char* cartesian_label(Convention convention, int axis) {
  constexpr const char* labels[2][3] = {{"x", "y", "z"}, {"z", "x", "y"}};
  return labels[convention == Convention::si ? 1 : 0][axis];
}

enum class Quantity {
  electric_field,
  magnetic_field,
  envelope,
  charge_density,
  current_density,
  susceptibility
};

/// What one normalised unit of it is in SI.
double unit_of(Quantity quantity, const Units& units);

struct Mesh {
  Quantity quantity;
  Grid grid;
  Box owned;  ///< The points that this rank can supply.
  bool single_precision;
  /// The three components on a box, in C order; for the envelope, the real and imaginary parts; for
  /// a charge density or χ, one.
  std::function<std::vector<std::vector<double>>(const Box&)> sample;
  /// Of an envelope, along the two axes that follow x.
  std::array<std::complex<double>, 2> polarization{1, 0};
  /// With modes, the θ component at the radii of the r component. A dump in SI prefers it, since
  /// readers combine the two without regard to their positions.
  std::function<std::vector<double>(const Box&)> azimuthal_on_half_radii{};
  /// Added to the record's name.
  std::string suffix{};
  /// Called on all ranks before the first sample.
  std::function<void()> prepare{};
};

struct Dump {
  std::int64_t step;
  double dt;
  Units units;
  Selection selection;
  std::vector<Mesh> meshes;
  /// Adds further records, such as particles, given the file and its iteration.
  std::function<void(const Node& file, const Node& iteration)> extend;
  Convention convention = Convention::native;
};

/// Writes folder/fields_<step>.h5. Collective.
void write_dump(const std::filesystem::path& folder, const mpi::Communicator& ranks,
                const Dump& dump);

}  // namespace anechoic::io
