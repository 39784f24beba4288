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

/// 2l + 1 of the outermost of so many electrons.
inline int multiplicity(int electrons) {
  const bool in_p_shell = (electrons > 4 && electrons <= 10) || electrons > 12;
  return in_p_shell ? 3 : 1;
}

/// An element's levels, in the order in which its electrons leave.
inline std::vector<Level<double>> levels_of(const Element& element, const Units& units, double dt) {
  // Atomic units, in eV, V/m and s.
  constexpr double hartree = 27.211386246;
  constexpr double atomic_field = 5.14220674763e11;
  constexpr double atomic_time = 2.4188843266e-17;
  std::vector<Level<double>> levels;
  for (int charge = 0; charge < element.atomic_number(); ++charge) {
    const double energy = element.energies[charge] / hartree;
    const double k = std::sqrt(2 * energy);
    const double n = (charge + 1) / k;
    const double factor = multiplicity(element.atomic_number() - charge) * std::pow(4, n) /
                          (n * std::tgamma(2 * n)) * energy * std::pow(3, 2 * n - 1);
    levels.push_back({2 * k * k * k / 3 * atomic_field / units.electric_field(), 2 * n - 1,
                      std::log(factor * dt * units.time() / atomic_time)});
  }
  return levels;
}

}  // namespace anechoic::pic
