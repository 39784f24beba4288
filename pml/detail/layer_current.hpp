// A current inside a layer. It belongs with the curl in the first stage, D' = C1 D + C2 (curl − J).
// The update is linear, so what the current adds can follow in a kernel of its own.
#pragma once

#include <anechoic/pml/detail/uniaxial_update.hpp>

namespace anechoic::pml::detail {

template <class Curl>
struct LayerCurrent {
  using Real = typename Curl::Value;
  using Rule = Stretching<Curl>;
  static constexpr Axes zoned_axes = (1 << Curl::dimensions) - 1;

  Vector<Real> e;
  Vector<Real> current;
  Real dt;
  Box interior;
  Index gap;
  Coefficients<Real> coefficients[3];
  Bundle<Real, 2, anechoic::detail::AnyLayout> auxiliary[3];
  Coefficients<Real> of_field[3];

  template <Axes Outside>
  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Zone<Outside>& zone, const Index& p) const {
    add<0>(zone, p);
    add<1>(zone, p);
    add<2>(zone, p);
  }

  template <int A, Axes Outside>
  KOKKOS_FORCEINLINE_FUNCTION void add([[maybe_unused]] const Zone<Outside>& zone,
                                       const Index& p) const {
    constexpr Store store = Rule::store(Outside, A);
    constexpr int damping = Rule::damping(Outside, A);
    Real change = -dt * current[A](p);
    if constexpr (store != no_store) {
      constexpr int first = Rule::first(Outside, A);
      change *= coefficients[A].template gain<A, first>()[p[Curl::axis_of(first)]];
      auxiliary[A][store](zone.template fold<Rule::folded(store, A)>(p)) += change;
      change *= coefficients[A].c5[p[Curl::axis_of(A)]];
    }
    if constexpr (damping >= 0)
      change *= of_field[A].template gain<A, damping>()[p[Curl::axis_of(damping)]];
    e[A](p) += change;
  }
};

}  // namespace anechoic::pml::detail
