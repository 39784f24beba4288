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
  /// Frequencies that sample the band and its skirts finely enough for the tuner.
  std::vector<double> frequencies() const;
  /// How much a frequency counts: 1 within the band, and less the further it lies outside.
  double weight(double frequency) const;
  /// The band and its skirts, which keep a narrow band from costing absorption beside it.
  std::vector<WeightedWave> weighted_waves() const;
};

/// The largest reflection among the waves that the mesh carries; NaN if it carries none.
double worst(const std::vector<double>& reflections);

/// Minimises weighted_echo over σ at every half cell, with κ = 1. Layers of more than 32 cells take
/// the best power law or the profile for 32 cells, whichever echoes less. The same input gives the
/// same result. Throws std::invalid_argument if the mesh carries none of the waves.
Tabulated tune(const Exposure& exposure, double alpha = 0);

/// A table of σ with κ = 1 + kappa_per_sigma σ, which also damps the waves that decay towards the
/// layer. It converts to a Profile.
struct TabulatedWithKappa {
  Tabulated table;
  double kappa_per_sigma = 0;

  /// The stretch at a depth from 0 to 1.
  Stretch operator()(double u) const;
};

/// Like tune(), with κ tied to σ. About half of 1/frequency suits a grazing beam. The current of a
/// charge that leaves is matched for κ = 1 only.
TabulatedWithKappa tune_with_kappa(Exposure exposure, double kappa_per_sigma, double alpha = 0);

/// For a smooth profile. Minimises worst(echo) over σ's size and order, with κ = 1. The same input
/// gives the same result.
Polynomial tune(const Echo& echo, const Layer& layer, double alpha = 0);

}  // namespace anechoic::pml
