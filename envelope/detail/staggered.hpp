// The `staggered` layer: (1/s) D on the half points, then (1/s) D on the nodes.
//
// Across x, D = δ. Along x it has to stretch the carrier too, and the interior stencil factors as
//   ∂x² + 2ik0 ∂x = D D + k0²/a²,   D = a δ + i (k0/a) μ,   a² = (1 + √(1 + k0²Δx²))/2.
//
// A node keeps its own copy of the poles on both of its half points. The update is then local: one
// launch, and no halo for the poles.
#pragma once

#include <anechoic/envelope/detail/pole.hpp>
#include <cmath>

namespace anechoic::envelope::detail {

/// The a of the factored stencil.
inline double carrier_factor(double dx) { return std::sqrt((1 + std::sqrt(1 + dx * dx)) / 2); }

/// The stretch by position along an axis, in cells.
using StretchCurve = std::function<pml::Stretch(double)>;

template <class Real>
struct Staggered {
  OverStretch<Real> on_half;  ///< Index i stands for i + ½.
  OverStretch<Real> on_node;
  Real difference;  ///< a/Δ
  Real mean;        ///< k0/2a
  Real remainder;   ///< k0²/a²
  /// With a trapezoidal radius, δG/s − μA is not quite r̃ δA/s. The rest goes through the pole of
  /// the half point: these times A on the nodes below and above it.
  Line<Real> rest_below;
  Line<Real> rest_above;

  static Staggered make(Tabulator<Real> table, double cell_size, const StretchCurve& stretch) {
    const auto on_node = OverStretch<Real>::make(table, stretch);
    table.box.lo[table.axis] -= 1;
    const auto on_half = OverStretch<Real>::make(table, [&](int i) { return stretch(i + 0.5); });
    const double a = table.axis == 0 ? carrier_factor(cell_size) : 1;
    return {on_half,
            on_node,
            static_cast<Real>(a / cell_size),
            static_cast<Real>(1 / (2 * a)),
            static_cast<Real>(1 / (a * a)),
            {},
            {}};
  }

  template <bool AlongX>
  KOKKOS_FORCEINLINE_FUNCTION Complex<Real> d(const Complex<Real>& below,
                                              const Complex<Real>& above) const {
    const Complex<Real> slope = difference * (above - below);
    return AlongX ? multiply_add(mean, times_i(above + below), slope) : slope;
  }

  /// ∂x² + 2ik0 ∂x, stretched.
  KOKKOS_FORCEINLINE_FUNCTION Complex<Real> along_x(const Poles<Real>& psi, int i,
                                                    const Neighbours<Real>& f) const {
    const Complex<Real> behind = on_half(psi[0], i - 1, d<true>(f.below, f.here));
    const Complex<Real> ahead = on_half(psi[1], i, d<true>(f.here, f.above));
    return multiply_add(remainder, f.here, on_node(psi[2], i, d<true>(behind, ahead)));
  }

  /// ∂y², stretched. In r, f is G = r̃A, and the result is ∂r (∂r G − A).
  template <bool Radial>
  KOKKOS_FORCEINLINE_FUNCTION Complex<Real> across(
      const Poles<Real>& psi, int i, const Neighbours<Real>& f,
      [[maybe_unused]] const Neighbours<Real>& a) const {
    Complex<Real> inner = d<false>(f.below, f.here);
    Complex<Real> outer = d<false>(f.here, f.above);
    if constexpr (Radial) {
      inner =
          on_half(psi[0], i - 1, inner, rest_below[i - 1] * a.below + rest_above[i - 1] * a.here) -
          Real{0.5} * (a.below + a.here);
      outer = on_half(psi[1], i, outer, rest_below[i] * a.here + rest_above[i] * a.above) -
              Real{0.5} * (a.here + a.above);
    } else {
      inner = on_half(psi[0], i - 1, inner);
      outer = on_half(psi[1], i, outer);
    }
    return on_node(psi[2], i, d<false>(inner, outer));
  }
};

}  // namespace anechoic::envelope::detail
