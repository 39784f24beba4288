// Loads a species on a regular lattice in each cell. The result does not depend on the ranks.
#pragma once

#include <anechoic/apps/pic/storage/particle.hpp>

namespace anechoic::pic {

class LatticeLoader {
 public:
  LatticeLoader(const SpeciesSettings& settings, std::uint64_t seed, const Domain& domain);

  /// This rank's particles in a plane of the box's cells, once the window has moved `window_offset`
  /// cells. `window_velocity` is 0 unless that plane is just coming in.
  std::vector<Particle> plane(int cell, std::int64_t window_offset, double window_velocity) const;
  /// How many this rank loads in the whole box at t = 0.
  std::int64_t count() const;

 private:
  struct Site {
    int node;
    double offset;
    double position;  ///< With modes, the third is θ.
    std::uint64_t number;
    std::array<double, 2> azimuth{};  ///< cos θ and sin θ, on the third axis.
  };
  /// A point of the lattice, by its site along each axis.
  using Sites = std::array<const Site*, 3>;

  void add_sites(std::vector<Site>& sites, int axis, int cell, std::int64_t window_offset) const;
  /// Calls visit(places, sites, densities) on batches of a plane's points whose density is above 0.
  /// `places` alone is cut to their number.
  template <class Visit>
  void for_filled_sites(int cell, std::int64_t window_offset, const Visit& visit) const;

  const SpeciesSettings& settings_;
  std::uint64_t seed_;
  Domain domain_;
  Box home_;
  std::array<std::vector<Site>, 2> across_;
};

}  // namespace anechoic::pic
