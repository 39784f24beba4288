// Carries weighted plane waves along the laser's axis, and adds up their frequencies.
#pragma once

#include <anechoic/apps/lasers/plane_waves.hpp>

namespace anechoic::app {

class WaveSum {
 public:
  struct Term {
    double along_axis;
    Complex weight;
  };
  /// Sums over the transverse wavenumbers. Is given where the pulse is on a plane, and a sum for
  /// each column. Returns the values at the points on that plane, in C order, and is linear in the
  /// sums.
  using TransverseSum =
      std::function<std::vector<Complex>(const Region&, const std::vector<Complex>&)>;

  /// `terms` has a row for each frequency, and a column for each transverse wave.
  WaveSum(const PlaneWaves& waves, const MeshPoints& points, const std::vector<Term>& terms,
          TransverseSum transverse_sum);

  /// The values at a time, which makes this class a Sampler.
  std::vector<Complex> operator()(double time) const;

 private:
  std::vector<Complex> weights_at(int index) const;
  /// Sets the weights to those of a plane; on entry they are those of the plane before, or empty.
  void move_weights_to(int index, std::vector<Complex>& weights) const;
  void sum_across_for_each_frequency();
  std::vector<Complex> sums(const std::vector<Complex>& weights, double taken, double time) const;

  const PlaneWaves& waves_;
  MeshPoints points_;
  int axis_;
  TransverseSum transverse_sum_;  ///< Empty if `kept_` has been through it.
  std::vector<Rays::Crossing> crossings_;
  std::vector<Term> terms_;
  std::vector<Complex> phase_steps_;  ///< exp(ikΔ) of each term, from one plane to the next.
  std::vector<std::vector<Complex>>
      kept_;  ///< If filled, each plane's weights; then the two above are empty.
};

}  // namespace anechoic::app
