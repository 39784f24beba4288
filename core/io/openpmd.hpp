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

/// Stored in every dump as the attribute anechoicFormat.
inline constexpr std::uint32_t dump_format = 1;

enum class Quantity { electric_field, magnetic_field, envelope };

struct Mesh {
  Quantity quantity;
  Grid grid;
  Box owned;  ///< The points that this rank can supply.
  bool single_precision;
  /// The three components on a box, in C order; for the envelope, the real and imaginary parts.
  std::function<std::vector<std::vector<double>>(const Box&)> sample;
};

struct Dump {
  std::int64_t step;
  double dt;
  Units units;
  Selection selection;
  std::vector<Mesh> meshes;
  /// Adds further records, such as particles, given the file and its iteration.
  std::function<void(const Node& file, const Node& iteration)> extend;
};

/// Writes folder/fields_<step>.h5. Collective.
void write_dump(const std::filesystem::path& folder, const mpi::Communicator& ranks,
                const Dump& dump);

}  // namespace anechoic::io
