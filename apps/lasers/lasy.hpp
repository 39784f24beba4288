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
  Signal envelope(double x, double y, double time) const;

  double frequency = 0;
  bool holds_potential = false;
  bool by_lasy = false;
  std::array<Signal, 2> polarization;
  Axis t{};
  Axis x{};  ///< Or r.
  Axis y{};
  int planes = 0;  ///< 0 on a Cartesian grid.
  std::vector<Signal> values;
};

}  // namespace anechoic::app
