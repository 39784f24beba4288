// The pole, from which every auxiliary field of the envelope's layers is built.
//
// With q = ∂t − iω0 + α, the stretch is s = κ + σ/q, and p = κq + σ = κ (∂t + g) for
// g = α − iω0 + σ/κ. The paper prints σ and α with the other sign, which grows.
#pragma once

#include <anechoic/core/detail/memory/tables.hpp>
#include <anechoic/envelope/complex_array.hpp>
#include <anechoic/pml/profile.hpp>
#include <cmath>

namespace anechoic::envelope::detail {

using anechoic::detail::Line;

/// Tabulates functions of the index along one axis of a box.
template <class Real>
struct Tabulator {
  anechoic::detail::Tables<Real>& tables;
  Box box;
  int axis;
  double dt;

  template <class Value>
  Line<Real> operator()(const Value& value) const {
    return tables.add("anechoic::envelope::coefficients", box, axis, value);
  }
};

/// The stretch by index along an axis.
using StretchLine = std::function<pml::Stretch(int)>;

/// Where a pole keeps its value for one point.
template <class Real, int UnitAxis>
struct Slot {
  const ComplexArray<Real, UnitAxis>& array;
  Index at;
};

/// The phase by which the leapfrog itself turns the carrier in one step: ω0 dt for small steps.
inline double carrier_turn(double dt) { return std::atan(dt); }

/// u = f/p. It lives at half steps, and its value at a step is the mean of the two around it.
///
/// The trapezoidal rule covers α + σ/κ only, and −iω0 is a rotation by carrier_turn(). The layer
/// then tells forward from backward waves just as the interior does. With −iω0 inside the rule it
/// would amplify the shortest waves once dt nears the limit.
template <class Real>
struct Pole {
  Line<Real> weight;  ///< 1/(1 + (α + σ/κ) dt/2)
  Line<Real> gain;    ///< dt/2κ
  Real turn_re;
  Real turn_im;

  static Pole make(const Tabulator<Real>& table, const StretchLine& stretch) {
    const auto weight = [&](int i) {
      const pml::Stretch s = stretch(i);
      return 1 / (1 + (s.alpha + s.sigma / s.kappa) * table.dt / 2);
    };
    return {table(weight), table([&](int i) { return table.dt / 2 / stretch(i).kappa; }),
            static_cast<Real>(std::cos(carrier_turn(table.dt))),
            static_cast<Real>(std::sin(carrier_turn(table.dt)))};
  }

  /// Takes u from step n − ½ to n + ½, and returns it at step n.
  template <int UnitAxis>
  KOKKOS_FORCEINLINE_FUNCTION Complex<Real> operator()(const Slot<Real, UnitAxis>& u, int i,
                                                       const Complex<Real>& f) const {
    const Complex<Real> before = u.array(u.at);
    const Complex<Real> mean = weight[i] * (before + gain[i] * f);
    u.array.set(u.at, Complex<Real>(turn_re, turn_im) * (mean + mean - before));
    return mean;
  }
};

/// f/s = (f − σ (f/p))/κ. With σ outside the pole, a window can carry the pole to another σ.
template <class Real>
struct OverStretch {
  Pole<Real> pole;
  Line<Real> sigma;
  Line<Real> inverse_kappa;

  static OverStretch make(const Tabulator<Real>& table, const StretchLine& stretch) {
    return {Pole<Real>::make(table, stretch), table([&](int i) { return stretch(i).sigma; }),
            table([&](int i) { return 1 / stretch(i).kappa; })};
  }

  template <int UnitAxis>
  KOKKOS_FORCEINLINE_FUNCTION Complex<Real> operator()(const Slot<Real, UnitAxis>& psi, int i,
                                                       const Complex<Real>& f) const {
    return inverse_kappa[i] * (f - sigma[i] * pole(psi, i, f));
  }

  /// The same, less σ (more/p)/κ.
  template <int UnitAxis>
  KOKKOS_FORCEINLINE_FUNCTION Complex<Real> operator()(const Slot<Real, UnitAxis>& psi, int i,
                                                       const Complex<Real>& f,
                                                       const Complex<Real>& more) const {
    return inverse_kappa[i] * (f - sigma[i] * pole(psi, i, f + more));
  }
};

/// A field on a node and on its two neighbours along an axis.
template <class Real>
struct Neighbours {
  Complex<Real> below;
  Complex<Real> here;
  Complex<Real> above;
};

/// The three poles of one node in the layers of one axis.
template <class Real, int UnitAxis>
struct Poles {
  const ComplexArray<Real, UnitAxis> (&arrays)[3];
  Index at;

  KOKKOS_FORCEINLINE_FUNCTION Slot<Real, UnitAxis> operator[](int n) const {
    return {arrays[n], at};
  }
};

}  // namespace anechoic::envelope::detail
