// E and B at a particle, from each component's own points with quadratic shapes.
#pragma once

#include <anechoic/apps/pic/mesh.hpp>
#include <anechoic/apps/pic/shapes.hpp>

namespace anechoic::pic {

template <Geometry Shape>
inline constexpr int dimensions_of = Shape == Geometry::cartesian_3d ? 3 : 2;

/// Along the axes of the mesh; with modes, along x, r and θ.
template <class Real>
struct Felt {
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

template <class Real, Geometry Shape>
class Gather {
 public:
  static constexpr int dimensions = dimensions_of<Shape>;
  static constexpr int row_axis = dimensions - 1;

  KOKKOS_FORCEINLINE_FUNCTION Gather(const Index& node, const Real (&offset)[3]) {
    ANECHOIC_UNROLL
    for (int axis = 0; axis < dimensions; ++axis) {
      const int back = offset[axis] < 0 ? 1 : 0;
      first_[0][axis] = node[axis] - 1;
      first_[1][axis] = node[axis] - 1 - back;
      weights_[0][axis] = shares(offset[axis]);
      weights_[1][axis] = shares(offset[axis] + (static_cast<Real>(back) - Real(0.5)));
    }
  }

  /// `fields` holds E and then B. Modes add up as Re Σ Fᵐ exp(−imθ).
  KOKKOS_FORCEINLINE_FUNCTION Felt<Real> operator()(
      const MeshView<Real>& fields, [[maybe_unused]] int modes,
      [[maybe_unused]] const Phasor<Real>& turn) const {
    Row<Real> rows[6];
    ANECHOIC_UNROLL
    for (int c = 0; c < 6; ++c) {
      if constexpr (dimensions == 3) {
        const Row<Real>& across = weights_[half(c, 1)][1];
        rows[c] = across[0] * over_x(fields, c, 0) + across[1] * over_x(fields, c, 1) +
                  across[2] * over_x(fields, c, 2);
      } else {
        rows[c] = over_x(fields, c, 0);
      }
    }
    if constexpr (Shape == Geometry::azimuthal_modes) {
      Phasor<Real> phase = turn;
      for (int mode = 1; mode < modes; ++mode, phase = phase * turn) {
        ANECHOIC_UNROLL
        for (int c = 0; c < 6; ++c)
          rows[c] = rows[c] + (phase.cos * over_x(fields, c, 2 * mode - 1) +
                               phase.sin * over_x(fields, c, 2 * mode));
      }
    }
    Felt<Real> felt;
    ANECHOIC_UNROLL
    for (int c = 0; c < 6; ++c) {
      const Row<Real> row = rows[c] * weights_[half(c, row_axis)][row_axis];
      felt.value[c] = row[0] + row[1] + row[2];
    }
    return felt;
  }

 private:
  KOKKOS_FORCEINLINE_FUNCTION static constexpr int half(int c, int axis) {
    return (axis == c % 3) == (c < 3) ? 1 : 0;
  }

  KOKKOS_FORCEINLINE_FUNCTION Row<Real> over_x(const MeshView<Real>& fields, int c,
                                               int line) const {
    const Index first{first_[half(c, 0)][0], first_[half(c, 1)][1], first_[half(c, 2)][2]};
    const Row<Real>& weights = weights_[half(c, 0)][0];
    const auto row = [&](int x) {
      return load_row(fields.template row<row_axis>(c, first, x, line));
    };
    return weights[0] * row(0) + weights[1] * row(1) + weights[2] * row(2);
  }

  /// On nodes, and on half points.
  Index first_[2]{};
  Row<Real> weights_[2][dimensions];
};

}  // namespace anechoic::pic
