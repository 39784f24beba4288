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
  Box gap;
  Staggered<Real> x_layers;
  Transverse side_layers[2];
  Cylinder<Real> cylinder;
};

template <class Precision, Geometry Shape, class Transverse, int UnitAxis>
struct Update : Coefficients<Precision, Transverse> {
  using Real = Precision;
  static constexpr int dimensions = Shape == Geometry::cartesian_3d ? 3 : 2;
  static constexpr bool cylindrical = Shape == Geometry::azimuthal_modes;
  static constexpr int row_axis = UnitAxis;
  static constexpr Axes zoned_axes = (1 << dimensions) - 1;
  using Value = Complex<Real>;
  using Values = ComplexArray<Real, row_axis>;

  Values now;
  Values next;  ///< Holds A⁻ until it is overwritten.
  Array<Real, row_axis> susceptibility;
  Values poles[3][3];
  Values g_now;
  Values g_later;
  Values radius_pole;

  template <class Source>
  KOKKOS_FORCEINLINE_FUNCTION static Neighbours<Real> neighbours(const Source& f, const Index& p,
                                                                 int axis) {
    return {f(p.moved(axis, -1)), f(p), f(p.moved(axis, 1))};
  }

  template <int Axis, Axes Outside>
  KOKKOS_FORCEINLINE_FUNCTION Poles<Real, row_axis> poles_at(const Zone<Outside>& zone,
                                                             const Index& p) const {
    return {poles[Axis], zone.template fold<only(Axis)>(p)};
  }

  template <Axes Outside>
  KOKKOS_FORCEINLINE_FUNCTION Value along_x([[maybe_unused]] const Zone<Outside>& zone,
                                            const Index& p, const Neighbours<Real>& f) const {
    Value term;
    if constexpr (has(Outside, 0)) {
      term = this->x_layers.along_x(poles_at<0>(zone, p), p[0], f);
    } else {
      term = this->inverse_square[0] * ((f.above - f.here) - (f.here - f.below)) +
             this->inverse_dx * times_i(f.above - f.below);
    }
    return term;
  }

  template <int Axis, Axes Outside>
  KOKKOS_FORCEINLINE_FUNCTION Value across([[maybe_unused]] const Zone<Outside>& zone,
                                           [[maybe_unused]] const Index& p,
                                           const Neighbours<Real>& f) const {
    Value term;
    if constexpr (has(Outside, Axis)) {
      term = this->side_layers[Axis - 1].template across<false>(poles_at<Axis>(zone, p), p[Axis], f,
                                                                f);
    } else if constexpr (cylindrical) {
      term = this->cylinder.outer[p[1]] * (f.above - f.here) -
             this->cylinder.inner[p[1]] * (f.here - f.below);
    } else {
      term = this->inverse_square[Axis] * ((f.above - f.here) - (f.here - f.below));
    }
    return term;
  }

  // As an increment on A⁻, which keeps single precision from drifting.
  KOKKOS_FORCEINLINE_FUNCTION Value leap(const Index& p, const Value& before, const Value& here,
                                         const Value& derivatives) const {
    const Value change = here - before;
    return before +
           Value(this->gain_re, this->gain_im) *
               (change + change + this->dt_squared * (derivatives - susceptibility(p) * here));
  }

  template <Axes Outside>
  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Zone<Outside>& zone, const Index& p) const {
    const Neighbours<Real> a = neighbours(now, p, 1);
    if constexpr (cylindrical && has(Outside, 1)) {
      Neighbours<Real> g = neighbours(g_now, p, 1);
      g.below += this->cylinder.radius_inside[p[1]] * a.below;
      const Value along = along_x(zone, p, neighbours(g_now, p, 0));
      const Value radial =
          this->side_layers[0].template across<true>(poles_at<1>(zone, p), p[1], g, a);
      const Value g_next = leap(p, g_later(p), g.here, along + radial);
      g_later.set(p, g_next);
      next.set(p, this->cylinder.over_radius(Slot<Real, row_axis>{radius_pole, p}, p[1], g_next));
    } else {
      Value derivatives = along_x(zone, p, neighbours(now, p, 0)) + across<1>(zone, p, a);
      if constexpr (dimensions == 3) derivatives += across<2>(zone, p, neighbours(now, p, 2));
      next.set(p, leap(p, next(p), a.here, derivatives));
    }
  }
};

}  // namespace anechoic::envelope::detail
