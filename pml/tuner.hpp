// Chooses the profile whose worst reflection is least.
#pragma once

#include <anechoic/core/grid.hpp>
#include <anechoic/pml/reflection.hpp>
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
};

/// The largest reflection among the waves that the mesh carries; NaN if it carries none.
double worst(const std::vector<double>& reflections);

/// Minimises worst(echo) over σ's size and order, with κ = 1. The same input gives the same result.
Polynomial tune(const Echo& echo, const Layer& layer, double alpha = 0);

}  // namespace anechoic::pml
