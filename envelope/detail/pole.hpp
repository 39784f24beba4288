// The pole, from which every auxiliary field of the envelope's layers is built.
//
// With q = ∂t − iω0 + α, the stretch is s = κ + σ/q, and p = κq + σ = κ (∂t + g) for
// g = α − iω0 + σ/κ. The paper prints σ and α with the other sign, which grows.
#pragma once

#include <anechoic/core/detail/launch/layout.hpp>
#include <anechoic/core/detail/memory/tables.hpp>
#include <anechoic/envelope/detail/multiply_add.hpp>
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

/// Where a complex value is kept.
template <class Real>
struct Slot {
  Real& re;
  Real& im;

  KOKKOS_FORCEINLINE_FUNCTION Complex<Real> get() const { return {re, im}; }
  KOKKOS_FORCEINLINE_FUNCTION void set(const Complex<Real>& value) const {
    re = value.real();
    im = value.imag();
  }
};

/// Complex arrays for a functor to hold.
template <class Real, int Count, class Layout>
struct ComplexBundle {
  anechoic::detail::Bundle<Real, 2 * Count, Layout> parts;

  void set(int n, const ComplexArray<Real>& array) {
    parts.set(2 * n, array.re);
    parts.set(2 * n + 1, array.im);
  }

  KOKKOS_FORCEINLINE_FUNCTION Slot<Real> operator()(int n, const Index& p) const {
    return {parts[2 * n](p), parts[2 * n + 1](p)};
  }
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
  Line<Real> keep;  ///< u at n + ½, before it turns, is keep u + feed f.
  Line<Real> feed;
  Real turn_re;
  Real turn_im;

  /// u at step n is weight (u + gain f).
  static double weight(const pml::Stretch& s, double dt) {
    return 1 / (1 + (s.alpha + s.sigma / s.kappa) * dt / 2);
  }
  static double gain(const pml::Stretch& s, double dt) { return dt / 2 / s.kappa; }

  static Pole make(const Tabulator<Real>& table, const StretchLine& stretch) {
    const double dt = table.dt;
    return {table([&](int i) { return 2 * weight(stretch(i), dt) - 1; }),
            table([&](int i) { return 2 * weight(stretch(i), dt) * gain(stretch(i), dt); }),
            static_cast<Real>(std::cos(carrier_turn(dt))),
            static_cast<Real>(std::sin(carrier_turn(dt)))};
  }

  /// Takes u from step n − ½ to n + ½, and returns it at step n.
  KOKKOS_FORCEINLINE_FUNCTION Complex<Real> operator()(const Slot<Real>& u, int i,
                                                       const Complex<Real>& f) const {
    const Complex<Real> before = u.get();
    const Complex<Real> after = multiply_add(feed[i], f, keep[i] * before);
    u.set(product(turn_re, turn_im, after));
    return Real{0.5} * (before + after);
  }
};

/// f/s = (f − σ (f/p))/κ. With σ outside the pole, a window can carry the pole to another σ.
template <class Real>
struct OverStretch {
  Pole<Real> pole;
  Line<Real> inverse_kappa;
  Line<Real> of_f;  ///< f/s = of_f f + of_u u, with u at step n − ½.
  Line<Real> of_u;

  static OverStretch make(const Tabulator<Real>& table, const StretchLine& stretch) {
    const auto of_u = [&](int i) {
      const pml::Stretch s = stretch(i);
      return -s.sigma / s.kappa * Pole<Real>::weight(s, table.dt);
    };
    const auto inverse_kappa = [&](int i) { return 1 / stretch(i).kappa; };
    const auto of_f = [&](int i) {
      return inverse_kappa(i) + of_u(i) * Pole<Real>::gain(stretch(i), table.dt);
    };
    return {Pole<Real>::make(table, stretch), table(inverse_kappa), table(of_f), table(of_u)};
  }

  KOKKOS_FORCEINLINE_FUNCTION Complex<Real> operator()(const Slot<Real>& psi, int i,
                                                       const Complex<Real>& f) const {
    const Complex<Real> stretched = multiply_add(of_f[i], f, of_u[i] * psi.get());
    pole(psi, i, f);
    return stretched;
  }

  /// f/s − σ (more/p)/κ
  KOKKOS_FORCEINLINE_FUNCTION Complex<Real> operator()(const Slot<Real>& psi, int i,
                                                       const Complex<Real>& f,
                                                       const Complex<Real>& more) const {
    return multiply_add(-inverse_kappa[i], more, (*this)(psi, i, f + more));
  }
};

/// A field on a node and on its two neighbours along an axis.
template <class Real>
struct Neighbours {
  Complex<Real> below;
  Complex<Real> here;
  Complex<Real> above;

  KOKKOS_FORCEINLINE_FUNCTION Complex<Real> second_difference() const {
    return (above - here) - (here - below);
  }
};

/// The three poles of one node in the layers of one axis.
template <class Real>
struct Poles {
  Slot<Real> slots[3];

  KOKKOS_FORCEINLINE_FUNCTION const Slot<Real>& operator[](int n) const { return slots[n]; }
};

}  // namespace anechoic::envelope::detail
