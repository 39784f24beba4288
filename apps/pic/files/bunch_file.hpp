// Reads a species of an openPMD file in HDF5.
#pragma once

#include <anechoic/apps/pic/storage/particle.hpp>
#include <anechoic/core/io/hdf5.hpp>
#include <anechoic/core/units.hpp>

namespace anechoic::pic {

/// A particle as a file gives it.
struct Phase {
  std::array<double, 3> position;  ///< In the laboratory.
  std::array<double, 3> momentum;  ///< γv
};

/// Reads the file's last iteration, in normalised units. Its calls throw std::runtime_error.
class BunchReader {
 public:
  BunchReader(const BunchFile& file, const Grid& grid, const Units& units);

  /// The charge and the mass of one real particle, if the file tells.
  std::optional<double> charge() const { return uniform("charge", Units::elementary_charge); }
  std::optional<double> mass() const { return uniform("mass", Units::electron_mass); }

  /// Calls visit(row, phase, weight) for every particle. The weight is the number of real particles
  /// in normalised units; in 2D per length.
  void read(double mass,
            const std::function<void(std::uint64_t, const Phase&, double)>& visit) const;

 private:
  /// A record's values for real particles, in SI; zeros for a component that the file lacks.
  std::vector<double> values(const std::string& record, const std::string& component,
                             std::uint64_t first, std::uint64_t count) const;
  std::optional<double> uniform(const std::string& record, double unit) const;

  BunchFile file_;
  Grid grid_;
  Units units_;
  io::Node species_;
  std::array<std::string, 3> labels_;  ///< The file's names for our axes.
  std::uint64_t count_ = 0;
};

/// The particle with this phase, or none if that lies outside the physical cells.
std::optional<Particle> particle_at(const Phase& phase, double weight, const Grid& grid,
                                    Axes periodic);

}  // namespace anechoic::pic
