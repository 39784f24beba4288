// E and B at a particle, from each component's own points with quadratic shapes.
#pragma once

#include <anechoic/apps/pic/kernels/shape_factors.hpp>
#include <anechoic/apps/pic/storage/particle_mesh.hpp>

namespace anechoic::pic {

template <Geometry Geom>
inline constexpr int dimensions_of = Geom == Geometry::cartesian_3d ? 3 : 2;

/// Calls use(geometry) with a constant that a template can take.
template <class Use>
void with_geometry(Geometry geometry, const Use& use) {
  using G = Geometry;
  if (geometry == G::cartesian_2d) return use(std::integral_constant<G, G::cartesian_2d>{});
  if (geometry == G::cartesian_3d) return use(std::integral_constant<G, G::cartesian_3d>{});
  use(std::integral_constant<G, G::azimuthal_modes>{});
}

/// Whether component c of (E, B) lies half a cell off the nodes along an axis, on Yee's mesh.
KOKKOS_FORCEINLINE_FUNCTION constexpr bool staggered(int c, int axis) {
  return (axis == c % 3) == (c < 3);
}

/// Where in a mesh the three points along each axis begin that a particle at a node touches.
template <Geometry Geom, class Real>
KOKKOS_FORCEINLINE_FUNCTION int first_point(const MeshView<Real>& mesh, const Index& node) {
  constexpr int row_axis = dimensions_of<Geom> - 1;
  return mesh.template at<row_axis>({node[0] - 1, node[1] - 1, row_axis == 2 ? node[2] - 1 : 0});
}

/// E and B at a particle, along the axes of the mesh; with modes, along x, r and θ.
template <class Real>
struct GatheredFields {
  Real value[6];
};

/// (cos mθ, sin mθ), from one mode to the next.
template <class Real>
struct Phasor {
  Real cos;
  Real sin;

  KOKKOS_FORCEINLINE_FUNCTION Phasor operator*(const Phasor& other) const {
    return {cos * other.cos - sin * other.sin, sin * other.cos + cos * other.sin};
  }
};

/// Gathers E and B for a batch of particles. A CPU locates several at once, and then sums for one
/// after another.
template <class Real, Geometry Geom, int Batch>
class FieldGather {
 public:
  static constexpr int dimensions = dimensions_of<Geom>;
  static constexpr int row_axis = dimensions - 1;

  /// `fields` holds E and then B. With `b_on_nodes`, the B across x lies on the nodes of x.
  KOKKOS_FORCEINLINE_FUNCTION void locate(int lane, const MeshView<Real>& fields, const Index& node,
                                          const Offsets<Real>& offset, bool b_on_nodes) {
    int back[3]{};
    ANECHOIC_UNROLL
    for (int axis = 0; axis < dimensions; ++axis) {
      const bool below = offset[axis] < 0;
      back[axis] =
          !below ? 0 : (axis == 0 ? fields.along_x : (axis == row_axis ? 1 : fields.middle));
      const Four<Real> weights[2] = {
          shape_factors(offset[axis]),
          shape_factors(offset[axis] + (below ? Real(0.5) : Real(-0.5)))};
      ANECHOIC_UNROLL
      for (int n = 0; n < 2; ++n) weights_[axis][n].set(lane, weights[n]);
    }
    const bool shifted = offset[0] < 0 && !b_on_nodes;
    b_along_x_.set(
        lane,
        shape_factors(offset[0] + (b_on_nodes ? Real(0) : (shifted ? Real(0.5) : Real(-0.5)))));
    const int corner = first_point<Geom>(fields, node);
    ANECHOIC_UNROLL
    for (int c = 0; c < 6; ++c)
      starts_[c][lane] = corner + c * fields.component -
                         (c > 3 && !shifted ? 0 : half(c, 0) * back[0]) - half(c, 1) * back[1] -
                         half(c, 2) * back[2];
  }

  /// Modes add up as Re Σ Fᵐ exp(−imθ).
  KOKKOS_FORCEINLINE_FUNCTION GatheredFields<Real> sum(
      int lane, const MeshView<Real>& fields, [[maybe_unused]] int modes,
      [[maybe_unused]] const Phasor<Real>& azimuth) const {
    const auto over_x = [&](int c, int line) {
      const auto& weights = (c > 3 ? b_along_x_ : weights_[0][half(c, 0)]).at;
      const auto row = [&](int x) {
        return weights[x][lane] * load_row(fields.row(starts_[c][lane], x, line));
      };
      return row(0) + row(1) + row(2);
    };
    Row<Real> rows[6];
    ANECHOIC_UNROLL
    for (int c = 0; c < 6; ++c) {
      if constexpr (dimensions == 3) {
        const auto& weights = weights_[1][half(c, 1)].at;
        rows[c] = weights[0][lane] * over_x(c, 0) + weights[1][lane] * over_x(c, 1) +
                  weights[2][lane] * over_x(c, 2);
      } else {
        rows[c] = over_x(c, 0);
      }
    }
    if constexpr (Geom == Geometry::azimuthal_modes) {
      Phasor<Real> phase = azimuth;
      for (int plane = 1; plane < 2 * modes - 1; ++plane) {
        const Real factor = plane % 2 == 1 ? phase.cos : phase.sin;
        ANECHOIC_UNROLL
        for (int c = 0; c < 6; ++c) rows[c] = rows[c] + factor * over_x(c, plane);
        if (plane % 2 == 0) phase = phase * azimuth;
      }
    }
    GatheredFields<Real> gathered;
    const auto weighted = [&](int c) {
      return rows[c] * weights_[row_axis][half(c, row_axis)](lane);
    };
    ANECHOIC_UNROLL
    for (int c = 0; c < 6; c += 2)
      sum_lanes(weighted(c), weighted(c + 1), gathered.value[c], gathered.value[c + 1]);
    return gathered;
  }

 private:
  KOKKOS_FORCEINLINE_FUNCTION static constexpr int half(int c, int axis) {
    return staggered(c, axis) ? 1 : 0;
  }

  /// The shape factors along each axis, for the nodes and for the half points.
  Weights<Real, 3, Batch> weights_[dimensions][2];
  Weights<Real, 3, Batch> b_along_x_;  ///< Those of the B across x.
  int starts_[6][Batch];
};

}  // namespace anechoic::pic
