// The records of one species in an openPMD file, in SI.
#pragma once

#include <anechoic/apps/pic/input/species_settings.hpp>
#include <anechoic/core/io/hdf5.hpp>

namespace anechoic::pic {

/// A record's component is named by its path, such as "position/x". All calls throw
/// std::runtime_error for what is missing or malformed.
class ParticleRecords {
 public:
  /// Opens the last iteration. `plasma_density` is BunchFile::density in SI.
  ParticleRecords(const BunchFile& file, std::optional<double> plasma_density);

  const io::Node& species() const { return species_; }
  /// Whether the file is one of our dumps that names our axes as we do.
  bool along_x() const { return along_x_; }
  bool has(const std::string& path) const;
  /// The number of particles, which each component has to have.
  std::uint64_t count() const { return count_; }

  /// Some rows of a component, for one real particle each unless it is the weighting.
  std::vector<double> read(const std::string& path, std::uint64_t first, std::uint64_t count) const;
  /// The same for a component that may be absent, plus the one whose record's name ends in
  /// "Offset".
  std::vector<double> read_with_offset(const std::string& path, std::uint64_t first,
                                       std::uint64_t count) const;

 private:
  double unit_of(const std::string& record, const io::Node& component) const;
  void find_hipace_units(std::optional<double> plasma_density);

  io::Node species_;
  bool along_x_ = false;
  std::uint64_t count_ = 0;
  /// If HiPACE++ has written the file, the factor on its lengths and weights.
  std::optional<double> hipace_scale_;
};

}  // namespace anechoic::pic
