// The particles of one species on one rank.
#pragma once

#include <anechoic/apps/pic/population.hpp>
#include <anechoic/apps/pic/push.hpp>
#include <anechoic/core/io/openpmd.hpp>
#include <anechoic/core/units.hpp>

namespace anechoic::pic {

/// Uniform E and B that the meshes do not hold.
struct Background {
  std::array<double, 3> e;
  std::array<double, 3> b;
};

class Species {
 public:
  /// Loads a regular lattice in each physical cell. The result does not depend on the ranks.
  Species(const Population& settings, unsigned seed, const Domain& domain,
          const mpi::Communicator& ranks);

  /// Adds to `current`. Particles then change rank, wrap round, or leave. Collective.
  void advance(const Execution& execution, const Mesh& fields, const Mesh& current,
               const Background& background, double dt);
  void deposit_charge(const Execution& execution, const Mesh& density) const;

  std::size_t count() const { return count_; }
  double kinetic_energy(const Execution& execution) const;

  /// Collective.
  void write(const io::Node& particles, const Units& units, double dt,
             io::Convention convention) const;

 private:
  void append(const std::vector<double>& packed);
  std::vector<double> on_host(std::size_t first, std::size_t count) const;
  void redistribute(const Execution& execution);
  double cell_volume() const;

  const Population& settings_;
  Domain domain_;
  mpi::Communicator ranks_;
  Kokkos::View<Particle*> particles_;
  Kokkos::View<Particle*> sorted_;
  std::size_t count_ = 0;
};

}  // namespace anechoic::pic
