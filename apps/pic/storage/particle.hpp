// One particle, and the arrays that hold many.
#pragma once

#include <anechoic/apps/pic/input/species_settings.hpp>
#include <anechoic/core/kernels.hpp>
#include <cmath>

namespace anechoic::pic {

/// As the host handles it. The position is a node and an offset, so it is as precise anywhere in
/// any box.
struct Particle {
  Index node;         ///< The nearest. Along x it counts in the laboratory, modulo 2³².
  double offset[3];   ///< From it, in cells: −½ to ½.
  double azimuth[2];  ///< With modes, cos θ and sin θ.
  double u[3];        ///< γv along x, y and z, half a step behind the position.
  /// The density that it gives one cell; with modes, times the radius in cells. 0 once it is gone.
  double weight;
  std::uint64_t id;
  double charge = 1;  ///< In units of SpeciesSettings::unit_charge().
};

/// Between the laboratory's count along x and the box's.
KOKKOS_FORCEINLINE_FUNCTION int moved_by(int node, std::int64_t cells) {
  return static_cast<int>(static_cast<unsigned>(node) + static_cast<unsigned>(cells));
}

KOKKOS_FORCEINLINE_FUNCTION constexpr int reals_of(Geometry geometry) {
  return geometry == Geometry::azimuthal_modes ? 8 : (geometry == Geometry::cartesian_3d ? 7 : 6);
}

/// The real numbers of a particle that a geometry uses, in the order of their columns.
template <class AnyParticle>
KOKKOS_FORCEINLINE_FUNCTION auto& real_of(AnyParticle& p, int column, Geometry geometry) {
  if (column == 0) return p.weight;
  if (column < 4) return p.u[column - 1];
  return column < 6 || geometry == Geometry::cartesian_3d ? p.offset[column - 4]
                                                          : p.azimuth[column - 6];
}

inline int integers_of(const Grid& grid) { return 2 + grid.dimensions(); }

/// One array for each number: the reals in the order above, then the id's halves and the node.
template <class Real>
struct ParticleArrays {
  kernels::Span<Real> reals[8];
  kernels::Span<int> integers[5];
  /// If `ionisable` is 1, each particle's own. If it is 0, any other column, so that no kernel
  /// needs a branch.
  kernels::Span<Real> charges;
  Real ionisable;

  KOKKOS_FORCEINLINE_FUNCTION Real& weight(int n) const { return reals[0][n]; }
  /// In units of SpeciesSettings::unit_charge().
  KOKKOS_FORCEINLINE_FUNCTION Real charge(int n) const {
    return 1 - ionisable + ionisable * charges[n];
  }
  KOKKOS_FORCEINLINE_FUNCTION Real& u(int c, int n) const { return reals[1 + c][n]; }
  KOKKOS_FORCEINLINE_FUNCTION Real& offset(int axis, int n) const { return reals[4 + axis][n]; }
  KOKKOS_FORCEINLINE_FUNCTION Real& azimuth(int part, int n) const { return reals[6 + part][n]; }
  KOKKOS_FORCEINLINE_FUNCTION int& node(int axis, int n) const { return integers[2 + axis][n]; }
  KOKKOS_FORCEINLINE_FUNCTION std::uint64_t id(int n) const {
    return std::uint64_t{static_cast<unsigned>(integers[1][n])} << 32 |
           static_cast<unsigned>(integers[0][n]);
  }

  /// The node as the box counts it.
  KOKKOS_FORCEINLINE_FUNCTION Index place(int n, Geometry geometry,
                                          std::int64_t window_offset) const {
    return {moved_by(node(0, n), -window_offset), node(1, n),
            geometry == Geometry::cartesian_3d ? node(2, n) : 0};
  }

  KOKKOS_FORCEINLINE_FUNCTION Particle get(int n, Geometry geometry) const {
    Particle p{};
    p.weight = weight(n);
    for (int c = 0; c < 3; ++c) p.u[c] = u(c, n);
    for (int axis = 0; axis < 2; ++axis) p.offset[axis] = offset(axis, n);
    if (geometry == Geometry::cartesian_3d) p.offset[2] = offset(2, n);
    for (int part = 0; part < 2 && geometry == Geometry::azimuthal_modes; ++part)
      p.azimuth[part] = azimuth(part, n);
    p.node = place(n, geometry, 0);
    p.id = id(n);
    p.charge = charge(n);
    return p;
  }

  KOKKOS_FORCEINLINE_FUNCTION void set(int n, Geometry geometry, const Particle& p) const {
    for (int column = 0; column < reals_of(geometry); ++column)
      reals[column][n] = static_cast<Real>(real_of(p, column, geometry));
    if (ionisable != 0) charges[n] = static_cast<Real>(p.charge);
    integers[0][n] = static_cast<int>(p.id);
    integers[1][n] = static_cast<int>(p.id >> 32);
    node(0, n) = p.node[0];
    node(1, n) = p.node[1];
    if (geometry == Geometry::cartesian_3d) node(2, n) = p.node[2];
  }
};

inline Axes periodic_axes(const Domain& domain) {
  Axes axes = 0;
  for (int axis = 0; axis < 3; ++axis)
    axes |= domain.face(axis, low).boundary == Boundary::periodic ? only(axis) : 0;
  return axes;
}

/// Turns a particle into a position, once a window has moved `window_offset` cells.
struct PositionMap {
  PositionMap(const Domain& domain, std::int64_t cells_moved)
      : geometry(domain.grid().geometry),
        periodic(periodic_axes(domain)),
        window_offset(cells_moved) {
    const Grid& grid = domain.grid();
    for (int axis = 0; axis < grid.dimensions(); ++axis) {
      origin[axis] = grid.origin[axis];
      size[axis] = grid.cell_size[axis];
      cells[axis] = grid.cells[axis];
    }
  }

  KOKKOS_FORCEINLINE_FUNCTION double in_cells(const Particle& p, int axis) const {
    const double place =
        (axis == 0 ? moved_by(p.node[0], -window_offset) : p.node[axis]) + p.offset[axis];
    return place < 0 && has(periodic, axis) ? place + cells[axis] : place;
  }

  KOKKOS_FORCEINLINE_FUNCTION double position(const Particle& p, int axis) const {
    if (geometry == Geometry::azimuthal_modes && axis > 0)
      return in_cells(p, 1) * size[1] * p.azimuth[axis - 1];
    const double moved = axis == 0 ? static_cast<double>(window_offset) : 0;
    return origin[axis] + (in_cells(p, axis) + moved) * size[axis];
  }

  /// Whether it lies within half a cell of the physical cells, and so has not left.
  KOKKOS_FORCEINLINE_FUNCTION bool counts(const Particle& p) const {
    bool inside = p.weight != 0;
    for (int axis = 0; axis < 3; ++axis)
      inside = inside && in_cells(p, axis) >= -0.5 && in_cells(p, axis) <= cells[axis] + 0.5;
    return inside;
  }

  Phase phase(const Particle& p) const {
    return {{position(p, 0), position(p, 1), position(p, 2)}, {p.u[0], p.u[1], p.u[2]}};
  }

  Geometry geometry;
  Axes periodic;
  std::int64_t window_offset;
  double origin[3]{};
  double size[3]{};
  int cells[3]{};
};

/// Times the weight, this is the number of real particles in normalised units; in 2D per length.
inline double volume_of_weight(const Grid& grid) {
  const double area = grid.cell_size[0] * grid.cell_size[1];
  if (grid.cylindrical()) return area * 2 * pi * grid.cell_size[1];
  return grid.dimensions() == 3 ? area * grid.cell_size[2] : area;
}

/// The nodes whose particles this rank holds. Those on a high conductor are no one else's.
inline Box home_of(const Domain& domain) {
  Box home = domain.owned().spanning(2, 0, 1);
  for (int axis = 0; axis < domain.grid().dimensions(); ++axis) {
    const bool last = domain.neighbour(axis, high) == Domain::no_neighbour;
    home = home.spanning(
        axis, domain.owned().lo[axis],
        domain.owned().hi[axis] + (last && domain.face(axis, high).conducts() ? 1 : 0));
  }
  return home;
}

}  // namespace anechoic::pic
