// The electrons that an ion gives up.
#pragma once

#include <anechoic/apps/pic/particle.hpp>
#include <anechoic/apps/pic/surroundings.hpp>
#include <anechoic/apps/pic/tunnelling.hpp>

namespace anechoic::pic {

/// What a kernel tells the host of one ion.
struct Release {
  Particle ion;  ///< As it was.
  int electrons;
  double electric[3];
  Strength<double> strength;
  double potential;  ///< Φ half a step ago, when the momenta count.
};

class Births {
 public:
  Births(const Population& ions, const Population& electrons, const Surroundings& around);

  const std::vector<Level<double>>& levels() const { return levels_; }
  /// The squares of the half axes of an envelope's polarisation, the larger first. They sum to 1.
  std::array<double, 2> ellipse() const;

  /// Each is where its ion is, and has its weight, so no charge appears.
  void add(const Release& release, std::uint64_t occasion, std::vector<Particle>& electrons) const;

 private:
  Ionisable ionisable_;
  std::vector<Level<double>> levels_;
  double ratio_;  ///< q/m of the electrons.
  double dt_;
  bool averaged_;
  std::array<std::array<double, 2>, 2> half_axes_{};  ///< Along y and z.
};

}  // namespace anechoic::pic
