// The rate of tunnel ionisation, by Ammosov, Delone and Krainov (1986), for m = 0.
#pragma once

#include <Kokkos_Macros.hpp>
#include <anechoic/apps/pic/input/elements.hpp>
#include <anechoic/core/units.hpp>
#include <cmath>

namespace anechoic::pic {

/// The field at an ion. With an envelope, it is at its strongest in the cycle.
template <class Real>
struct Strength {
  Real peak;
  Real swing;  ///< The fraction of the field's square that comes and goes within a cycle.
};

/// One electron of an ion. With s = barrier/E, it leaves exp(scale) s^power exp(−s) times a step.
template <class Real>
struct Level {
  Real barrier;
  Real power;
  Real scale;

  /// Far above the barrier the formula would fall again, so it stays at its top.
  KOKKOS_FORCEINLINE_FUNCTION Real exponent(Real field) const {
    return field * power < barrier ? barrier / field : power;
  }

  /// At a phase φ from the peak of the cycle, the rate is exp(−sharpness φ²) of the highest.
  KOKKOS_FORCEINLINE_FUNCTION Real sharpness(const Strength<Real>& field) const {
    return exponent(field.peak) * field.swing / 2;
  }

  /// Below this field not one ion in 10¹⁵ reacts in a step.
  KOKKOS_FORCEINLINE_FUNCTION Real threshold() const { return barrier / 80; }

  /// The ionisations in a step, averaged over the cycle.
  KOKKOS_FORCEINLINE_FUNCTION Real rate(const Strength<Real>& field) const {
    const Real s = exponent(field.peak);
    const Real narrowing = static_cast<Real>(pi) * sharpness(field);
    return std::exp(scale + power * std::log(s) - s) / std::sqrt(narrowing > 1 ? narrowing : 1);
  }
};

/// An element's levels, in the order in which its electrons leave.
std::vector<Level<double>> levels_of(const Element& element, const Units& units, double dt);

}  // namespace anechoic::pic
