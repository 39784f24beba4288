// The uniaxial layer with a frequency shift, s = κ + σ/(α + ∂t), at one point.
//
// With p = κ (α + ∂t) + σ in every direction, stretched or not, the two stages become
//   p_b D = ±curl
//   κ_c ∂t F + σ_c (F − S) = p_a D,      ∂t S = α (F − S)
// S is the slow part of F, which the layer leaves alone: a static field stays as it is. It lives at
// half steps. With α = 0, S stays zero and this is UniaxialUpdate.
#pragma once

#include <anechoic/pml/detail/uniaxial_update.hpp>

namespace anechoic::pml::detail {

template <class Curl, FieldKind Kind, class Arrays>
struct ShiftedUpdate {
  using Real = typename Curl::Value;
  using Rule = Stretching<Curl>;
  using Layout = Arrays;
  static constexpr int row_axis = Layout::unit_axis;
  static constexpr Axes zoned_axes = (1 << Curl::dimensions) - 1;

  VacuumUpdate<Curl, Kind, Layout> vacuum;
  Box interior;
  Index gap;
  Coefficients<Real> coefficients[3];  ///< For D, with σ + κα for σ.
  Bundle<Real, 2, OwnLayout<Layout, false>> auxiliary[3];
  Coefficients<Real> of_field[3];  ///< For F, with σ/(1 + α dt/2).
  /// By component, and by the axis of the layer that damps it.
  Bundle<Real, 3, OwnLayout<Layout, false>> slow[3];
  Real follow;  ///< How far S moves towards F in this push.
  Real lead;    ///< How far it has moved at the time that counts for F.

  template <Axes Outside>
  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Zone<Outside>& zone, const Index& p) const {
    const Real curl[3] = {vacuum.template increment<0>(p), vacuum.template increment<1>(p),
                          vacuum.template increment<2>(p)};
    const Real updated[3] = {advance<0>(zone, p, curl[0]), advance<1>(zone, p, curl[1]),
                             advance<2>(zone, p, curl[2])};
    vacuum.store(p, updated);
  }

  template <int A, Axes Outside>
  KOKKOS_FORCEINLINE_FUNCTION Real advance([[maybe_unused]] const Zone<Outside>& zone,
                                           const Index& p, Real curl) const {
    constexpr Store store = Rule::store(Outside, A);
    const Real f = vacuum.field(A, p);

    Real drive = curl;
    if constexpr (store != no_store) {
      constexpr int first = Rule::first(Outside, A);
      const Coefficients<Real>& table = coefficients[A];
      const int a = p[Curl::axis_of(A)];
      const int b = p[Curl::axis_of(first)];
      Real& stored = auxiliary[A][store](zone.template fold<Rule::folded(store, A)>(p));
      const Real d = stored;
      const Real d_new =
          table.template decay<A, first>()[b] * d + table.template gain<A, first>()[b] * curl;
      stored = d_new;
      drive = table.c5[a] * d_new - table.c6[a] * d;
    }
    constexpr int damping = Rule::damping(Outside, A);
    Real updated;
    if constexpr (damping >= 0) {
      constexpr int axis = Curl::axis_of(damping);
      Real& stored = slow[A][axis](zone.template fold<only(axis)>(p));
      const Real s = stored;
      stored = s + follow * (f - s);
      const Real kept = s + lead * (f - s);
      updated = kept + (of_field[A].template decay<A, damping>()[p[axis]] * (f - kept) +
                        of_field[A].template gain<A, damping>()[p[axis]] * drive);
    } else {
      updated = f + drive;
    }
    return updated;
  }
};

}  // namespace anechoic::pml::detail
