// Sums over the particles of a species, and what a beam is judged by.
#pragma once

#include <anechoic/apps/pic/input/context.hpp>
#include <anechoic/apps/pic/storage/container.hpp>

namespace anechoic::pic {

struct Moments {
  double particles;
  double number;         ///< Of real particles, in normalised units; in 2D per length.
  double charge;         ///< The same, weighted by Particle::charge.
  double mean_energy;    ///< γ − 1
  double energy_spread;  ///< The root mean square about that.
  std::array<double, 3> mean_momentum;
  std::array<double, 2> emittance;  ///< Normalised, along y and z.
};

/// Over the particles that have not left and that pass the filter, which the host applies. All is 0
/// if there are none. Collective.
template <class Real>
Moments moments_of(const Execution& execution, const ParticleContainer<Real>& container,
                   const Context& context, std::int64_t window_offset, const Filter& filter = {});

}  // namespace anechoic::pic
