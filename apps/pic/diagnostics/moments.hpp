// Sums over the particles of a species, and what a beam is judged by.
#pragma once

#include <anechoic/apps/pic/storage/container.hpp>

namespace anechoic::pic {

struct Moments {
  double particles;      ///< How many macroparticles.
  double number;         ///< The real particles, in normalised units; in 2D per length.
  double charge;         ///< That number, weighted by the charges of an ionisable species; else 0.
  double mean_energy;    ///< γ − 1
  double energy_spread;  ///< The root mean square about the mean energy.
  std::array<double, 3> mean_momentum;
  std::array<double, 2> emittance;  ///< Normalised, along y and z.
};

/// The moments of the particles that have not left and that pass the filter, which the host
/// applies. All is 0 if there are none. Collective.
template <class Real>
Moments moments_of(const ParticleContainer<Real>& container, const Filter& filter = {});

}  // namespace anechoic::pic
