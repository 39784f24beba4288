// What passes between particles and the envelope's nodes: Φ one way and χ the other. Both are
// symmetric about the axis. Like FieldGather, each class serves a batch.
#pragma once

#include <anechoic/apps/pic/kernels/gather.hpp>

namespace anechoic::pic {

/// The components of the fields' mesh that follow E and B.
enum EnvelopeComponent {
  potential_now = 6,  ///< Φ = |Ã|²/2, when the positions count.
  potential_later,    ///< Φ half a step on.
  envelope_e_squared  ///< |Ẽ|², if anything can be ionised.
};
/// The component of the current's mesh that follows J.
inline constexpr int susceptibility_component = 3;

/// The ponderomotive potential Φ at a particle.
template <class Real>
struct Potential {
  Real now;
  Real later;     ///< Φ half a step on.
  Real slope[3];  ///< ∇Φ now, per cell, along the axes of the mesh.
};

template <class Real, Geometry Geom, int Batch>
class PotentialGather {
 public:
  static constexpr int dimensions = dimensions_of<Geom>;
  static constexpr int row_axis = dimensions - 1;

  KOKKOS_FORCEINLINE_FUNCTION void locate(int lane, const MeshView<Real>& fields, const Index& node,
                                          const Offsets<Real>& offset) {
    ANECHOIC_UNROLL
    for (int axis = 0; axis < dimensions; ++axis) {
      weights_[axis][0].set(lane, shape_factors(offset[axis]));
      weights_[axis][1].set(lane, slopes(offset[axis]));
    }
    start_[lane] = first_point<Geom>(fields, node);
  }

  /// The slopes are those of the interpolating spline, so the force has a potential.
  KOKKOS_FORCEINLINE_FUNCTION Potential<Real> sum(int lane, const MeshView<Real>& fields) const {
    const Row<Real> weights = weights_[row_axis][0](lane);
    const Row<Real> now = row_of(lane, fields, potential_now, no_slope);
    Potential<Real> potential{};
    sum_lanes(now * weights, row_of(lane, fields, potential_later, no_slope) * weights,
              potential.now, potential.later);
    sum_lanes(row_of(lane, fields, potential_now, 0) * weights, now * weights_[row_axis][1](lane),
              potential.slope[0], potential.slope[row_axis]);
    if constexpr (dimensions == 3)
      potential.slope[1] = total(row_of(lane, fields, potential_now, 1) * weights);
    return potential;
  }

  KOKKOS_FORCEINLINE_FUNCTION Real value(int lane, const MeshView<Real>& fields, int c) const {
    return total(row_of(lane, fields, c, no_slope) * weights_[row_axis][0](lane));
  }

 private:
  static constexpr int no_slope = -1;

  KOKKOS_FORCEINLINE_FUNCTION static Four<Real> slopes(Real offset) {
    return {offset - Real(0.5), -2 * offset, offset + Real(0.5), 0};
  }

  KOKKOS_FORCEINLINE_FUNCTION static Real total(const Row<Real>& row) {
    return row[0] + row[1] + row[2];
  }

  /// A component, interpolated across the rows and differentiated along the axis `sloped`.
  KOKKOS_FORCEINLINE_FUNCTION Row<Real> row_of(int lane, const MeshView<Real>& fields, int c,
                                               int sloped) const {
    const auto over_x = [&](int line) {
      const auto& weights = weights_[0][sloped == 0 ? 1 : 0].at;
      const auto row = [&](int x) {
        return weights[x][lane] * load_row(fields.row(start_[lane], x, line, c));
      };
      return row(0) + row(1) + row(2);
    };
    const auto& weights = weights_[row_axis - 1][sloped == 1 ? 1 : 0].at;
    return dimensions == 2 ? over_x(0)
                           : weights[0][lane] * over_x(0) + weights[1][lane] * over_x(1) +
                                 weights[2][lane] * over_x(2);
  }

  /// The shape factors along each axis, and their slopes.
  Weights<Real, 3, Batch> weights_[dimensions][2];
  int start_[Batch];
};

template <class Real, Geometry Geom, int Batch>
class SusceptibilityDeposit {
 public:
  static constexpr int dimensions = dimensions_of<Geom>;

  KOKKOS_FORCEINLINE_FUNCTION void plan(int lane, const MeshView<Real>& current, const Index& node,
                                        const Offsets<Real>& offset, Real amount) {
    ANECHOIC_UNROLL
    for (int axis = 0; axis < dimensions; ++axis) {
      const bool radial = Geom == Geometry::azimuthal_modes && axis == 1;
      weights_[axis].set(lane,
                         radial ? ring_shape_factors(static_cast<Real>(node[1]), offset[1])
                                : shape_factors(offset[axis]),
                         axis == 0 ? amount : 1);
    }
    start_[lane] = first_point<Geom>(current, node);
  }

  KOKKOS_FORCEINLINE_FUNCTION void add(int lane, const MeshView<Real>& current) const {
    ANECHOIC_UNROLL
    for (int line = 0; line < (dimensions == 3 ? 3 : 1); ++line) {
      const Row<Real> along = weights_[dimensions - 1](lane);
      const Row<Real> row = dimensions == 3 ? weights_[1].at[line][lane] * along : along;
      ANECHOIC_UNROLL
      for (int x = 0; x < 3; ++x)
        add_row<Real>(current.row(start_[lane], x, line, susceptibility_component),
                      weights_[0].at[x][lane] * row);
    }
  }

 private:
  Weights<Real, 3, Batch> weights_[dimensions];
  int start_[Batch];
};

}  // namespace anechoic::pic
