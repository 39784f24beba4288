// What keeps the layers at the ends of x matched when a stencil averages along x.
//
// The curl of Faraday's law then has a part δx² g, and a layer has to stretch those two differences
// as it does all others. With the factor s that a uniaxial layer puts on normal components, that is
//   (1/s) δ (1/s) δ g  for Bx, on the nodes,      δ (1/s) δ (g/s)  for the B across x, between
//   them.
// Each 1/s is a pole. A point keeps its own copies of those on its neighbours, so the update needs
// no further launch or halo.
#pragma once

#include <anechoic/core/detail/launch/layout.hpp>
#include <anechoic/core/detail/memory/tables.hpp>
#include <anechoic/pml/detail/make_medium.hpp>

namespace anechoic::pml::detail {

/// f/s = (f − v)/κ, where (κ (α + ∂t) + σ) v = σ f by the trapezoidal rule. v lives at half steps.
template <class Real>
struct Pole {
  anechoic::detail::Line<Real> of_v;  ///< v at the time of f is of_v v + of_f f.
  anechoic::detail::Line<Real> of_f;
  anechoic::detail::Line<Real> over_kappa;  ///< 0 on a conductor, where the slope of g vanishes.

  /// For the points at `offset` cells from each index along x.
  static Pole make(const Domain& domain, double dt, const StretchField& stretch, double offset,
                   anechoic::detail::Tables<Real>& tables) {
    const auto table = [&](const auto& value) {
      return tables.add("anechoic::pml::poles", domain.owned().grown(0, 1), 0, [&](int index) {
        const double x = index + offset;
        const Stretch s = stretch(0, x);
        const bool inside = x > domain.global().lo[0] && x < domain.global().hi[0];
        const bool on_conductor = !inside && domain.face(0, x <= 0 ? low : high).layer_cells > 0;
        return value(1 / (1 + (s.alpha + s.sigma / s.kappa) * dt / 2), s.sigma / s.kappa * dt / 2,
                     on_conductor ? 0 : 1 / s.kappa);
      });
    };
    return {table([](double kept, double, double) { return kept; }),
            table([](double kept, double fed, double) { return kept * fed; }),
            table([](double, double, double over) { return over; })};
  }
};

/// A value at a point and at its two neighbours along x.
template <class Real>
struct AlongX {
  Real below;
  Real here;
  Real above;
};

/// Empty for the push of E, and for Yee's curl.
template <class Real, class Layout, bool Needed>
struct MatchedAverage {};

template <class Real, class Layout>
struct MatchedAverage<Real, Layout, true> {
  /// Three for Bx, and five for each other component.
  static constexpr int pole_count = 13;

  Pole<Real> on_nodes;
  Pole<Real> on_half_points;
  anechoic::detail::Bundle<Real, pole_count, anechoic::detail::OwnLayout<Layout, true>> poles;
  /// 2, or 0 in the first half of a push: both halves see the same E, and the second moves the
  /// poles.
  Real pace;
  Real share;  ///< Stencil::stretched_share()

  /// The stretched form of δx² g less the plain one, for component A at the index i of x. `at` is
  /// that point among the poles.
  template <int A>
  KOKKOS_FORCEINLINE_FUNCTION Real correction(const Index& at, int i, const AlongX<Real>& g) const {
    const auto over_s = [&](const Pole<Real>& pole, int number, int index, Real f) {
      Real& stored = poles[(A == 0 ? 0 : 5 * A - 2) + number](at);
      const Real v = stored;
      const Real now = pole.of_v[index] * v + pole.of_f[index] * f;
      stored = v + pace * (now - v);
      return pole.over_kappa[index] * (f - now);
    };
    Real stretched;
    if constexpr (A == 0) {
      stretched = over_s(on_nodes, 2, i,
                         over_s(on_half_points, 1, i, g.above - g.here) -
                             over_s(on_half_points, 0, i - 1, g.here - g.below));
    } else {
      const Real middle = over_s(on_half_points, 1, i, g.here);
      stretched = over_s(on_nodes, 4, i + 1, over_s(on_half_points, 2, i + 1, g.above) - middle) -
                  over_s(on_nodes, 3, i, middle - over_s(on_half_points, 0, i - 1, g.below));
    }
    return share * (stretched - ((g.above - g.here) - (g.here - g.below)));
  }
};

}  // namespace anechoic::pml::detail
