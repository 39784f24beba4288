// The uniaxial layer at one point (§2.1 and §2.2 of the paper), for E and B and for any curl.
//
// With a, b, c in cyclic order, component a obeys ∂t (s_b s_c / s_a) F = ±curl, in two stages:
//   D' = C1 D + C2 curl                        from s_b ∂t D = ±curl
//   F' = C3 F + C4 (C5 D' − C6 D)              from s_c ∂t F = s_a ∂t D
// F is E or H, and D the paper's auxiliary D or B.
//
// A complex frequency shift (CFS) makes s = κ + σ/(α + ∂t). With p = κ (α + ∂t) + σ in every
// direction, stretched or not, the two stages become
//   p_b D = ±curl
//   κ_c ∂t F + σ_c (F − S) = p_a D,      ∂t S = α (F − S)
// S is the slow part of F, at half steps. The layer leaves it alone, so a static field stays.
#pragma once

#include <anechoic/core/detail/launch/zone.hpp>
#include <anechoic/core/detail/yee/vacuum.hpp>
#include <anechoic/pml/detail/matched_average.hpp>

namespace anechoic::pml::detail {

using anechoic::detail::Bundle;
using anechoic::detail::Line;
using anechoic::detail::OwnLayout;
using anechoic::detail::VacuumUpdate;
using anechoic::detail::Zone;

/// One component's tables, at its own positions. Here C2 leaves out the factor ±dt, which comes
/// with the curl, and C4…C6 leave out the factors of 2 that cancel between them.
template <class Real>
struct Coefficients {
  Line<Real> c1, c2;  ///< Along direction b.
  Line<Real> c3, c4;  ///< Along direction c.
  Line<Real> c5, c6;  ///< Along direction a.

  /// C1 or C3 of component A, whichever runs along a direction; and likewise C2 or C4.
  template <int A, int Direction>
  KOKKOS_FORCEINLINE_FUNCTION const Line<Real>& decay() const {
    return Direction == (A + 1) % 3 ? c1 : c3;
  }
  template <int A, int Direction>
  KOKKOS_FORCEINLINE_FUNCTION const Line<Real>& gain() const {
    return Direction == (A + 1) % 3 ? c2 : c4;
  }
};

/// A component has its D in up to two arrays: one for its own layers, and one for the edges between
/// the layers of the other two directions.
enum Store { own_layers, edges, no_store };

template <class Curl>
struct Stretching {
  KOKKOS_FORCEINLINE_FUNCTION static constexpr bool active(Axes zone, int direction) {
    return has(zone, Curl::axis_of(direction % 3));
  }

  /// Where one stretch acts alone across a component, the two stages merge and D is not needed.
  /// Where both stores apply, the one that runs the whole length of x is taken, because a moving
  /// window carries its contents along.
  KOKKOS_FORCEINLINE_FUNCTION static constexpr Store store(Axes zone, int a) {
    const bool on_edge = active(zone, a + 1) && active(zone, a + 2);
    if (active(zone, a)) return on_edge && a == 0 ? edges : own_layers;
    return on_edge ? edges : no_store;
  }

  /// Whether s_c acts first and s_b second. In a fixed box the order is of no account. In a window
  /// σ_x changes under a point, and then the cyclic order grows on the x-z edge. So z is treated
  /// as y is: s_x acts second on a component in its own layer, and else first.
  KOKKOS_FORCEINLINE_FUNCTION static constexpr bool swapped(Axes zone, int a) {
    if (a == 0) return !active(zone, 1);
    return active(zone, a) == (a == 2);
  }

  /// The directions whose stretches act in the first stage, and in the second.
  KOKKOS_FORCEINLINE_FUNCTION static constexpr int first(Axes zone, int a) {
    return (a + (swapped(zone, a) ? 2 : 1)) % 3;
  }
  KOKKOS_FORCEINLINE_FUNCTION static constexpr int second(Axes zone, int a) {
    return (a + (swapped(zone, a) ? 1 : 2)) % 3;
  }

  /// The direction whose stretch damps F itself, merged or in the second stage; −1 if none does.
  KOKKOS_FORCEINLINE_FUNCTION static constexpr int damping(Axes zone, int a) {
    const int direction = store(zone, a) == no_store && active(zone, first(zone, a))
                              ? first(zone, a)
                              : second(zone, a);
    return active(zone, direction) ? direction : -1;
  }

  KOKKOS_FORCEINLINE_FUNCTION static constexpr Axes folded(Store kept_in, int a) {
    return kept_in == own_layers
               ? only(Curl::axis_of(a))
               : only(Curl::axis_of((a + 1) % 3)) | only(Curl::axis_of((a + 2) % 3));
  }
};

/// What only a layer with α > 0 needs. D's own tables then have σ + κα for σ.
template <class Real, class Layout, bool Cfs>
struct SlowPart {};

template <class Real, class Layout>
struct SlowPart<Real, Layout, true> {
  Coefficients<Real> of_field[3];  ///< For F, with σ/(1 + α dt/2).
  /// S by component, and by the axis of the layer that damps it.
  Bundle<Real, 3, OwnLayout<Layout, false>> slow[3];
  Real follow;  ///< How far S moves towards F in this push.
  Real lead;    ///< How far it has moved at the time that counts for F.
};

template <class Curl, FieldKind Kind, class Arrays, bool Cfs>
struct UniaxialUpdate
    : SlowPart<typename Curl::Value, Arrays, Cfs>,
      MatchedAverage<typename Curl::Value, Arrays, Curl::averages && Kind == FieldKind::magnetic> {
  static constexpr bool averages = Curl::averages && Kind == FieldKind::magnetic;
  using Real = typename Curl::Value;
  using Rule = Stretching<Curl>;
  using Layout = Arrays;
  static constexpr int row_axis = Layout::unit_axis;
  static constexpr Axes zoned_axes = (1 << Curl::dimensions) - 1;

  VacuumUpdate<Curl, Kind, Layout> vacuum;
  Box interior;
  Index gap;
  Coefficients<Real> coefficients[3];
  Bundle<Real, 2, OwnLayout<Layout, false>> auxiliary[3];

  template <Axes Outside>
  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Zone<Outside>& zone, const Index& p) const {
    Real curl[3] = {vacuum.template increment<0>(p), vacuum.template increment<1>(p),
                    vacuum.template increment<2>(p)};
    if constexpr (averages && has(Outside, 0)) {
      // All loads of E come before the poles' stores, so that the components share them.
      const AlongX<Real> g[3] = {averaged_part<0>(p), averaged_part<1>(p), averaged_part<2>(p)};
      const Index at = zone.template fold<only(0)>(p);
      curl[0] += vacuum.step * this->template correction<0>(at, p[0], g[0]);
      curl[1] += vacuum.step * this->template correction<1>(at, p[0], g[1]);
      curl[2] += vacuum.step * this->template correction<2>(at, p[0], g[2]);
    }
    const Real updated[3] = {advance<0>(zone, p, curl[0]), advance<1>(zone, p, curl[1]),
                             advance<2>(zone, p, curl[2])};
    vacuum.store(p, updated);
  }

  template <int A>
  KOKKOS_FORCEINLINE_FUNCTION AlongX<Real> averaged_part(const Index& p) const {
    const auto g = [&](int by) {
      return vacuum.curl.template averaged_part<A>(vacuum.arrays, p.moved(0, by));
    };
    return {g(-1), g(0), g(1)};
  }

  template <int A, Axes Outside>
  KOKKOS_FORCEINLINE_FUNCTION Real advance([[maybe_unused]] const Zone<Outside>& zone,
                                           const Index& p, Real curl) const {
    constexpr Store store = Rule::store(Outside, A);
    [[maybe_unused]] const Coefficients<Real>& table = coefficients[A];
    const Real f = vacuum.field(A, p);

    Real drive = curl;
    if constexpr (store != no_store) {
      constexpr int first = Rule::first(Outside, A);
      [[maybe_unused]] const int a = p[Curl::axis_of(A)];
      [[maybe_unused]] const int b = p[Curl::axis_of(first)];
      Real& stored = auxiliary[A][store](zone.template fold<Rule::folded(store, A)>(p));
      const Real d = stored;
      const Real d_new =
          Cfs || Rule::active(Outside, first)
              ? table.template decay<A, first>()[b] * d + table.template gain<A, first>()[b] * curl
              : d + curl;
      stored = d_new;
      drive = Cfs || Rule::active(Outside, A) ? table.c5[a] * d_new - table.c6[a] * d : d_new - d;
    }
    constexpr int damping = Rule::damping(Outside, A);
    Real updated;
    if constexpr (damping >= 0 && Cfs) {
      constexpr int axis = Curl::axis_of(damping);
      const Coefficients<Real>& own = this->of_field[A];
      Real& stored = this->slow[A][axis](zone.template fold<only(axis)>(p));
      const Real s = stored;
      stored = s + this->follow * (f - s);
      const Real kept = s + this->lead * (f - s);
      updated = kept + (own.template decay<A, damping>()[p[axis]] * (f - kept) +
                        own.template gain<A, damping>()[p[axis]] * drive);
    } else if constexpr (damping >= 0) {
      const int c = p[Curl::axis_of(damping)];
      updated =
          table.template decay<A, damping>()[c] * f + table.template gain<A, damping>()[c] * drive;
    } else {
      updated = f + drive;
    }
    return updated;
  }
};

}  // namespace anechoic::pml::detail
