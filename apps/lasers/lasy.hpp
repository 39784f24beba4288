// A pulse from an openPMD file as LASY writes it: the envelope over time on one plane.
#pragma once

#include <anechoic/apps/lasers/samples.hpp>
#include <anechoic/core/units.hpp>
#include <filesystem>

namespace anechoic::app {

/// In normalised units.
struct LasyFile {
  struct Axis : SampleAxis {
    std::size_t stride = 0;
  };

  /// Without a name it takes the mesh that is a laser's envelope. Throws InputError.
  LasyFile(const std::filesystem::path& path, const std::string& mesh_name, const Units& units);

  /// Zero outside the file's grid.
  Complex envelope(double x, double y, double time) const;

  double frequency = 0;
  bool holds_potential = false;
  bool by_lasy = false;
  std::array<Complex, 2> polarization;
  Axis t{};
  Axis x{};  ///< The radius, in a file of azimuthal modes.
  Axis y{};
  int planes = 0;               ///< The real planes of its azimuthal modes; 0 on a Cartesian grid.
  std::vector<Complex> values;  ///< In the file's order; the axes' strides lead through them.
};

/// The file's E, or its iω0 Ã. With `flat`, only the line y = 0. Throws InputError.
Samples samples_of(LasyFile file, bool potential, bool flat);

}  // namespace anechoic::app
