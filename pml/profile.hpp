// How σ, κ and α vary through a layer. σ ≥ 0 and α ≥ 0 absorb; κ is the paper's ε.
#pragma once

#include <functional>
#include <vector>

namespace anechoic::pml {

/// s = κ + σ / (α + ∂t). The default is vacuum.
struct Stretch {
  double sigma = 0;
  double kappa = 1;
  double alpha = 0;
  /// In a radial layer, sum r̃ = ∫s dr by the trapezoidal rule over all half cells, and not over
  /// the half points alone. Its echo can then be tuned twenty times lower. Tabulated sets it.
  bool trapezoidal_radius = false;
};

/// The stretch at depth u, from 0 on the last physical node to 1 on the conductor behind.
using Profile = std::function<Stretch(double u)>;

/// σ = sigma_max u^sigma_order and κ = 1 + (kappa_max − 1) u^kappa_order. It converts to a Profile.
/// The defaults are the paper's.
struct Polynomial {
  double sigma_max = 20;
  double sigma_order = 2;
  double kappa_max = 80;
  double kappa_order = 4;
  double alpha = 0;

  /// The stretch at a depth from 0 to 1.
  Stretch operator()(double u) const;
};

/// σ at every half cell of a layer of N cells, with κ = 1. It converts to a Profile.
struct Tabulated {
  std::vector<double> sigma;  ///< 2N − 1 values, at the depths ½, 1, …, N − ½.
  double alpha = 0;

  /// The layer's thickness N.
  int cells() const { return static_cast<int>(sigma.size() + 1) / 2; }
  /// The stretch at a depth from 0 to 1, linear between the tabulated points.
  Stretch operator()(double u) const;
};

/// The stretch `depth` cells into a layer. Up to and on the last physical node there is none.
/// Throws std::invalid_argument for values that would amplify.
Stretch stretch_at_depth(const Profile& profile, double depth, int cells);

}  // namespace anechoic::pml
