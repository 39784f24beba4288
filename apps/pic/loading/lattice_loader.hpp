// Fills cells from a species' density. The result does not depend on the ranks.
#pragma once

#include <anechoic/apps/pic/input/context.hpp>
#include <anechoic/apps/pic/storage/particle.hpp>

namespace anechoic::pic {

/// From this γv on a species is a beam, whose temperature stands for a normal spread of momentum.
inline constexpr double beam_momentum = 10;

/// A particle of a plane of cells, before it has a place along x.
struct Site {
  Particle particle;  ///< Without thermal momentum.
  double part;        ///< How far into its cell it lies along x, from 0 to 1.
  Where where;
};

class LatticeLoader {
 public:
  using Visit = std::function<void(const std::vector<Site>&)>;

  LatticeLoader(const SpeciesSettings& settings, std::uint64_t seed, const Context& context);

  /// This rank's particles in a plane of the box's cells, once the window has moved `window_offset`
  /// cells.
  std::vector<Particle> plane(int cell, std::int64_t window_offset) const;
  /// How many this rank loads in the whole box at t = 0.
  std::int64_t count() const;

  /// Visits, in batches, the sites of a plane of the laboratory's cells that have a density and are
  /// this rank's across x. Unless `checked`, a formula that is not finite counts as 0.
  void for_sites(std::int64_t cell, bool checked, const Visit& visit) const;
  /// Gives sites their thermal momenta, and adds their particles to a list.
  void finish(const std::vector<Site>& sites, std::vector<Particle>& particles) const;
  /// Puts a site some way into a cell of the box. False if that is another rank's.
  bool place(Site& site, int cell, double part, std::int64_t window_offset) const;

 private:
  /// The node nearest to a place in a cell.
  int node_of(int axis, int cell, double part) const;
  bool reaches(int axis, int cell) const;
  /// The site of a number along each axis, without density and momentum.
  Site site_at(std::int64_t cell, int along_x, int along_y, int along_z) const;

  const SpeciesSettings& settings_;
  std::uint64_t seed_;
  const Context& context_;
  Box home_;
  Axes periodic_;
  /// The numbers of the sites along y and z that may be this rank's. With modes the second count
  /// round θ.
  std::array<std::vector<int>, 2> across_;
};

}  // namespace anechoic::pic
