// Carries weighted plane waves along the laser's axis, and adds up their frequencies.
#pragma once

#include <anechoic/apps/lasers/plane_waves.hpp>

namespace anechoic::app {

class WaveSum {
 public:
  struct Term {
    double along_axis;
    Signal weight;
  };
  /// Is given where the pulse is on a plane, and a sum for each column. Returns the values at the
  /// lattice's points on that plane, in C order, and is linear in the sums.
  using Spread = std::function<std::vector<Signal>(const Region&, const std::vector<Signal>&)>;

  /// `terms` has a row for each frequency.
  WaveSum(const PlaneWaves& waves, const Lattice& lattice, const std::vector<Term>& terms,
          Spread spread);

  /// It is a Sampler.
  std::vector<Signal> operator()(double time) const;

 private:
  std::vector<Signal> weights_at(int index) const;
  /// Given those of the plane before, or none.
  void move_weights_to(int index, std::vector<Signal>& weights) const;
  void spread_each_frequency();
  std::vector<Signal> sums(const std::vector<Signal>& weights, double taken, double time) const;

  const PlaneWaves& waves_;
  Lattice lattice_;
  int axis_;
  Spread spread_;  ///< Empty if `kept_` has been through it.
  std::vector<Rays::Crossing> crossings_;
  std::vector<Term> terms_;
  std::vector<Signal> turns_;              ///< From one plane to the next.
  std::vector<std::vector<Signal>> kept_;  ///< Instead of both, the weights of each plane.
};

}  // namespace anechoic::app
