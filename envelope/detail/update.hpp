// One step of the envelope at one point, in the interior or in any layer:
//   (A⁺ − 2A + A⁻)/dt² − iω0 (A⁺ − A⁻)/dt = (∂x² + 2ik0 ∂x + ∇⊥² − χ) A
// Each axis adds its own term, stretched or not, so edges and corners need nothing more.
#pragma once

#include <anechoic/core/detail/launch/zone.hpp>
#include <anechoic/envelope/detail/staggered.hpp>

namespace anechoic::envelope::detail {

using anechoic::detail::Zone;

/// What only the cylinder needs. In its radial layer G = r̃A is advanced, and A follows from it.
template <class Real>
struct Cylinder {
  /// (1/r) δ(r δA) = outer (A₊ − A) − inner (A − A₋)
  Line<Real> outer;
  Line<Real> inner;
  /// On the layer's first node the radius of the node inside, where G is not stored; else 0.
  Line<Real> radius_inside;
  OverStretch<Real> over_radius;
};

/// What stays the same from step to step.
template <class Real, class Transverse>
struct Coefficients {
  Real inverse_square[3];
  Real inverse_dx;
  Real dt_squared;
  Real gain_re;  ///< 1/(1 − iω0 dt)
  Real gain_im;
  Box interior;
  Index gap;
  Staggered<Real> x_layers;
  Transverse side_layers[2];
  Cylinder<Real> cylinder;
};

template <class Precision, Geometry Space, class Transverse, class Arrays>
struct Update : Coefficients<Precision, Transverse> {
  using Real = Precision;
  using Layout = Arrays;
  static constexpr int dimensions = Space == Geometry::cartesian_3d ? 3 : 2;
  static constexpr bool planar = dimensions == 2;
  static constexpr bool cylindrical = Space == Geometry::azimuthal_modes;
  static constexpr int row_axis = Layout::unit_axis;
  static constexpr Axes zoned_axes = (1 << dimensions) - 1;
  using Value = Complex<Real>;
  using Own = anechoic::detail::OwnLayout<Layout, true>;
  /// The next level holds the one before until it is overwritten.
  enum Level { now, next };

  ComplexBundle<Real, 2, Layout> levels;
  anechoic::detail::Bundle<Real, 1, Own> susceptibility;
  ComplexBundle<Real, 3, Own> poles[3];
  ComplexBundle<Real, 2, Own> g_levels;
  ComplexBundle<Real, 1, Own> radius_pole;

  template <class Levels>
  KOKKOS_FORCEINLINE_FUNCTION static Neighbours<Real> neighbours(const Levels& f, const Index& p,
                                                                 int axis) {
    return {f(now, p.moved(axis, -1)).get(), f(now, p).get(), f(now, p.moved(axis, 1)).get()};
  }

  template <int Axis, Axes Outside>
  KOKKOS_FORCEINLINE_FUNCTION Poles<Real> poles_at(const Zone<Outside>& zone,
                                                   const Index& p) const {
    const Index at = zone.template fold<only(Axis)>(p);
    return {{poles[Axis](0, at), poles[Axis](1, at), poles[Axis](2, at)}};
  }

  /// This and across() add their axis's term to a sum.
  template <Axes Outside>
  KOKKOS_FORCEINLINE_FUNCTION void along_x([[maybe_unused]] const Zone<Outside>& zone,
                                           const Index& p, const Neighbours<Real>& f,
                                           Value& sum) const {
    if constexpr (has(Outside, 0)) {
      sum += this->x_layers.along_x(poles_at<0>(zone, p), p[0], f);
    } else {
      sum = multiply_add(this->inverse_dx, times_i(f.above - f.below), sum);
      sum = multiply_add(this->inverse_square[0], f.second_difference(), sum);
    }
  }

  template <int Axis, Axes Outside>
  KOKKOS_FORCEINLINE_FUNCTION void across([[maybe_unused]] const Zone<Outside>& zone,
                                          [[maybe_unused]] const Index& p,
                                          const Neighbours<Real>& f, Value& sum) const {
    if constexpr (has(Outside, Axis)) {
      sum += this->side_layers[Axis - 1].template across<false>(poles_at<Axis>(zone, p), p[Axis], f,
                                                                f);
    } else if constexpr (cylindrical) {
      sum = multiply_add(this->cylinder.outer[p[1]], f.above - f.here, sum);
      sum = multiply_add(this->cylinder.inner[p[1]], f.below - f.here, sum);
    } else {
      sum = multiply_add(this->inverse_square[Axis], f.second_difference(), sum);
    }
  }

  /// G on a node of the radial layer and on its two neighbours along r, given A there.
  KOKKOS_FORCEINLINE_FUNCTION Neighbours<Real> radial_neighbours(const Index& p,
                                                                 const Neighbours<Real>& a) const {
    Neighbours<Real> g = neighbours(g_levels, p, 1);
    g.below += this->cylinder.radius_inside[p[1]] * a.below;
    return g;
  }

  /// The radial term of G's equation.
  template <Axes Outside>
  KOKKOS_FORCEINLINE_FUNCTION Value in_radial_layer(const Zone<Outside>& zone, const Index& p,
                                                    const Neighbours<Real>& g,
                                                    const Neighbours<Real>& a) const {
    return this->side_layers[0].template across<true>(poles_at<1>(zone, p), p[1], g, a);
  }

  // As an increment on A⁻, which keeps single precision from drifting.
  KOKKOS_FORCEINLINE_FUNCTION Value leap(const Slot<Real>& slot, const Value& here,
                                         const Value& sum) const {
    const Value before = slot.get();
    const Value change = here - before;
    const Value after = before + product(this->gain_re, this->gain_im,
                                         multiply_add(this->dt_squared, sum, change + change));
    slot.set(after);
    return after;
  }

  template <Axes Outside>
  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Zone<Outside>& zone, const Index& p) const {
    const Real chi = susceptibility[0](p);
    const Neighbours<Real> a = neighbours(levels, p, 1);
    if constexpr (cylindrical && has(Outside, 1)) {
      const Neighbours<Real> g = radial_neighbours(p, a);
      Value sum = -chi * g.here;
      along_x(zone, p, neighbours(g_levels, p, 0), sum);
      sum += in_radial_layer(zone, p, g, a);
      const Value g_next = leap(g_levels(next, p), g.here, sum);
      levels(next, p).set(this->cylinder.over_radius(radius_pole(0, p), p[1], g_next));
    } else {
      // The loads come before the poles' stores, so that the axes share them.
      const Neighbours<Real> x = neighbours(levels, p, 0);
      [[maybe_unused]] const Neighbours<Real> z = dimensions == 3 ? neighbours(levels, p, 2) : a;
      Value sum = -chi * a.here;
      along_x(zone, p, x, sum);
      across<1>(zone, p, a, sum);
      if constexpr (dimensions == 3) across<2>(zone, p, z, sum);
      leap(levels(next, p), a.here, sum);
    }
  }
};

}  // namespace anechoic::envelope::detail
