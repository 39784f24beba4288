// A pulse from an openPMD file as LASY writes it: the envelope over time on one plane.
#pragma once

#include <anechoic/apps/lasers/beam.hpp>
#include <anechoic/core/units.hpp>
#include <filesystem>
#include <vector>

namespace anechoic::app {

/// In normalised units.
struct LasyFile {
  struct Axis {
    double first;
    double spacing;
    int count;
    std::size_t stride;

    double last() const { return first + (count - 1) * spacing; }
  };

  /// Throws InputError.
  LasyFile(const std::filesystem::path& path, const Units& units);

  /// Zero outside the file's grid.
  Signal envelope(double x, double y, double time) const;
  /// 1/waist for a Gaussian.
  double spread() const;

  double frequency;
  bool holds_potential;
  std::array<Signal, 2> polarization;
  Axis t{};
  Axis x{};  ///< Or r.
  Axis y{};
  int planes = 0;  ///< 0 on a Cartesian grid.
  std::vector<Signal> values;
};

struct LasyPulse {
  std::shared_ptr<const LasyFile> file;
  Point origin;       ///< Where the file's x = y = 0 lies.
  double time_shift;  ///< When the file's t = 0 is there.
  Point direction;
  Point across;  ///< The file's x.
};

std::unique_ptr<Beam> make_beam(const LasyPulse& pulse, const MeshWave& wave);

}  // namespace anechoic::app
