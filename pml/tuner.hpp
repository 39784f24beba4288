// Chooses the profile whose worst reflection is least.
#pragma once

#include <anechoic/core/grid.hpp>
#include <anechoic/pml/exposure.hpp>
#include <vector>

namespace anechoic::pml {

/// The waves that a layer has to absorb. Angles are in radians from the normal.
struct Band {
  double min_frequency = 0.7;
  double max_frequency = 1.3;
  double min_angle = 0;
  double max_angle = pi / 3;

  /// A lattice over the band, denser towards grazing incidence.
  std::vector<Wave> waves() const;

  /// Angles that sample the band finely enough for the tuner.
  std::vector<double> angles() const;
  /// How much a frequency counts: 1 within the band, and less the further it lies outside.
  double weight(double frequency) const;
  /// The band and its skirts, which keep a narrow band from costing absorption beside it.
  std::vector<WeightedWave> weighted_waves() const;
};

/// The largest reflection among the waves that the mesh carries; NaN if it carries none.
double worst(const std::vector<double>& reflections);

/// Minimises weighted_echo over σ at every half cell, with κ = 1. Layers of more than 32 cells take
/// the best power law, which is below round-off for all but the widest bands. The same input gives
/// the same result. Throws std::invalid_argument if the mesh carries none of the waves.
Tabulated tune(const Exposure& exposure, double alpha = 0);

/// For a smooth profile. Minimises worst(echo) over σ's size and order, with κ = 1. The same input
/// gives the same result.
Polynomial tune(const Echo& echo, const Layer& layer, double alpha = 0);

}  // namespace anechoic::pml
