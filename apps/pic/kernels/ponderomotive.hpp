// What passes between particles and the envelope's nodes: Φ one way and χ the other. Both are
// symmetric about the axis. Like FieldGather, each class serves a batch.
#pragma once

#include <anechoic/apps/pic/kernels/gather.hpp>

namespace anechoic::pic {

/// The components of the fields' mesh that follow E and B.
enum EnvelopeComponent {
  potential_now = 6,
  potential_later,    ///< Half a step on.
  envelope_e_squared  ///< |Ẽ|², if anything can be ionised.
};
/// The component of the current's mesh that follows J.
inline constexpr int susceptibility_component = 3;

template <class Real>
struct Potential {
  Real now;
  Real later;
  Real slope[3];  ///< Of Φ now, in a cell along each axis of the mesh.
};

template <class Real, Geometry Geom, int Batch>
class PotentialGather {
 public:
  static constexpr int dimensions = dimensions_of<Geom>;
  static constexpr int row_axis = dimensions - 1;

  KOKKOS_FORCEINLINE_FUNCTION void locate(int lane, const MeshView<Real>& fields, const Index& node,
                                          const Real (&offset)[3]) {
    ANECHOIC_UNROLL
    for (int axis = 0; axis < row_axis; ++axis) {
      across_[axis][0].set(lane, shape_factors(offset[axis]));
      across_[axis][1].set(lane, slopes(offset[axis]));
    }
    along_[0].set(lane, shape_factors(offset[row_axis]));
    along_[1].set(lane, slopes(offset[row_axis]));
    start_[lane] =
        fields.template at<row_axis>({node[0] - 1, node[1] - 1, dimensions == 3 ? node[2] - 1 : 0});
  }

  /// The slopes are those of the interpolating spline, so the force has a potential.
  KOKKOS_FORCEINLINE_FUNCTION Potential<Real> sum(int lane, const MeshView<Real>& fields) const {
    const Row<Real> weights = along_[0](lane);
    const Row<Real> now = row_of(lane, fields, potential_now, no_slope);
    Potential<Real> potential{};
    sum_lanes(now * weights, row_of(lane, fields, potential_later, no_slope) * weights,
              potential.now, potential.later);
    sum_lanes(row_of(lane, fields, potential_now, 0) * weights, now * along_[1](lane),
              potential.slope[0], potential.slope[row_axis]);
    if constexpr (dimensions == 3)
      potential.slope[1] = total(row_of(lane, fields, potential_now, 1) * weights);
    return potential;
  }

  KOKKOS_FORCEINLINE_FUNCTION Real value(int lane, const MeshView<Real>& fields, int c) const {
    return total(row_of(lane, fields, c, no_slope) * along_[0](lane));
  }

 private:
  static constexpr int no_slope = -1;

  KOKKOS_FORCEINLINE_FUNCTION static Four<Real> slopes(Real offset) {
    return {offset - Real(0.5), -2 * offset, offset + Real(0.5), 0};
  }

  KOKKOS_FORCEINLINE_FUNCTION static Real total(const Row<Real>& row) {
    return row[0] + row[1] + row[2];
  }

  /// Summed across the rows, and differentiated along one of those axes.
  KOKKOS_FORCEINLINE_FUNCTION Row<Real> row_of(int lane, const MeshView<Real>& fields, int c,
                                               int sloped) const {
    const auto over_x = [&](int line) {
      const auto& weights = across_[0][sloped == 0 ? 1 : 0].at;
      const auto row = [&](int x) {
        return weights[x][lane] * load_row(fields.row(start_[lane], x, line, c));
      };
      return row(0) + row(1) + row(2);
    };
    const auto& weights = across_[row_axis - 1][sloped == 1 ? 1 : 0].at;
    return dimensions == 2 ? over_x(0)
                           : weights[0][lane] * over_x(0) + weights[1][lane] * over_x(1) +
                                 weights[2][lane] * over_x(2);
  }

  /// The shares, and their slopes.
  Weights<Real, 3, Batch> along_[2];
  Weights<Real, 3, Batch> across_[row_axis][2];
  int start_[Batch];
};

template <class Real, Geometry Geom, int Batch>
class SusceptibilityDeposit {
 public:
  static constexpr int dimensions = dimensions_of<Geom>;
  static constexpr int row_axis = dimensions - 1;

  KOKKOS_FORCEINLINE_FUNCTION void plan(int lane, const MeshView<Real>& current, const Index& node,
                                        const Real (&offset)[3], Real amount) {
    ANECHOIC_UNROLL
    for (int axis = 0; axis < row_axis; ++axis)
      across_[axis].set(lane, shape_factors(offset[axis]), axis == 0 ? amount : 1);
    along_.set(lane, Geom == Geometry::azimuthal_modes
                         ? ring_shape_factors(static_cast<Real>(node[1]), offset[1])
                         : shape_factors(offset[row_axis]));
    start_[lane] = current.template at<row_axis>(
        {node[0] - 1, node[1] - 1, dimensions == 3 ? node[2] - 1 : 0});
  }

  KOKKOS_FORCEINLINE_FUNCTION void add(int lane, const MeshView<Real>& current) const {
    ANECHOIC_UNROLL
    for (int line = 0; line < (dimensions == 3 ? 3 : 1); ++line) {
      const Row<Real> row =
          dimensions == 3 ? across_[row_axis - 1].at[line][lane] * along_(lane) : along_(lane);
      ANECHOIC_UNROLL
      for (int x = 0; x < 3; ++x)
        add_row<Real>(current.row(start_[lane], x, line, susceptibility_component),
                      across_[0].at[x][lane] * row);
    }
  }

 private:
  Weights<Real, 3, Batch> along_;
  Weights<Real, 3, Batch> across_[row_axis];
  int start_[Batch];
};

}  // namespace anechoic::pic
