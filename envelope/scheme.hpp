// The choices that the envelope's layers offer, and the limits of its time step.
#pragma once

#include <anechoic/core/stencil.hpp>
#include <complex>

namespace anechoic::envelope {

/// The layer on the faces across x. Those at the ends of x are always staggered.
enum class Scheme {
  staggered,  ///< Two poles, on half points and nodes. It is stable for any α ≥ 0.
  chain       ///< The paper's u3 → u0. It needs α > 0.
};

/// An α that serves the scheme well: enough to drain the slowest waves, and for the chain, to stay
/// clear of growth.
/// A moving window needs more, or it can pump waves that keep pace with its rear layer.
constexpr double default_alpha(Scheme scheme, bool moving_window = false) {
  return scheme == Scheme::chain ? 0.75 : (moving_window ? 0.2 : 0.05);
}

/// The longest stable step for χ between 0 and `max_susceptibility`. It is not Yee's limit.
double time_step_limit(const Grid& grid, double max_susceptibility = 0,
                       const Stencil& stencil = {});

/// The largest χ that a time step allows.
double susceptibility_limit(const Grid& grid, double dt, const Stencil& stencil = {});

/// The five-point filter M along x on which ∇⊥² − χ acts with ndfx. It vanishes for the shortest
/// wave, so that the time step may be Δx, at which light along x has no dispersion.
class Filter {
 public:
  /// For cells of this length.
  explicit Filter(double dx);

  /// The factor of the point 0, 1 or 2 cells ahead. Those behind have the complex conjugates.
  std::complex<double> operator[](int ahead) const { return factors_[ahead]; }
  /// What it makes of an envelope exp(ikx), for θ = kΔx.
  double symbol(double theta) const;
  /// The derivative of symbol().
  double slope(double theta) const;

 private:
  std::array<std::complex<double>, 3> factors_;
};

}  // namespace anechoic::envelope
