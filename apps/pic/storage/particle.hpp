// One particle, and the arrays that hold many.
#pragma once

#include <anechoic/apps/pic/storage/attributes.hpp>
#include <anechoic/apps/pic/storage/row.hpp>
#include <cmath>

namespace anechoic::pic {

/// One particle, as the host handles it. The position is a node and an offset, so it is as precise
/// anywhere in any box.
struct Particle {
  Index node;         ///< The nearest node. Along x it counts in the laboratory, modulo 2³².
  double offset[3];   ///< From that node, in cells: −½ to ½.
  double azimuth[2];  ///< With modes, cos θ and sin θ.
  double u[3];        ///< γv along x, y and z, half a step behind the position.
  /// The density that it gives one cell; with modes, times the radius in cells. 0 once it is gone.
  double weight;
  std::uint64_t id;
  double extra[attribute_count - first_extra_slot]{};

  /// γv in full, which in single precision is more than `u` holds.
  KOKKOS_FORCEINLINE_FUNCTION double momentum(int c) const {
    return u[c] + extra[remainder_slot - first_extra_slot + c];
  }

  /// An attribute, by its place in the table.
  KOKKOS_FORCEINLINE_FUNCTION double& operator[](int slot) {
    if (slot < offset_slot) return slot < momentum_slot ? weight : u[slot - momentum_slot];
    if (slot < azimuth_slot) return offset[slot - offset_slot];
    return slot < first_extra_slot ? azimuth[slot - azimuth_slot] : extra[slot - first_extra_slot];
  }
};

/// Converts a node along x between the laboratory's count and the box's, modulo 2³².
KOKKOS_FORCEINLINE_FUNCTION int moved_by(int node, std::int64_t cells) {
  return static_cast<int>(static_cast<unsigned>(node) + static_cast<unsigned>(cells));
}

/// How many arrays of integers every species has.
inline int integers_of(const Grid& grid) { return 2 + grid.dimensions(); }

/// A kernel's accessor of a species, with one array for each number.
template <class Real>
struct ParticleArrays {
  /// By slot. An attribute that is not held points at the weights, so reading it needs no branch.
  kernels::Span<Real> reals[attribute_count];
  kernels::Span<int> integers[5];  ///< The id's two halves, and the node.
  unsigned held;                   ///< A bit for each slot.
  Real ionisable;                  ///< 1 if the charge is held, and else 0.

  KOKKOS_FORCEINLINE_FUNCTION bool holds(int slot) const { return (held >> slot & 1U) != 0; }
  KOKKOS_FORCEINLINE_FUNCTION Real& weight(int n) const { return reals[0][n]; }
  /// A particle's charge, in units of SpeciesSettings::unit_charge().
  KOKKOS_FORCEINLINE_FUNCTION Real charge(int n) const {
    return 1 - ionisable + ionisable * reals[charge_slot][n];
  }
  KOKKOS_FORCEINLINE_FUNCTION Real& u(int c, int n) const { return reals[momentum_slot + c][n]; }
  KOKKOS_FORCEINLINE_FUNCTION Real& remainder(int c, int n) const {
    return reals[remainder_slot + c][n];
  }
  KOKKOS_FORCEINLINE_FUNCTION Real& offset(int a, int n) const { return reals[offset_slot + a][n]; }
  KOKKOS_FORCEINLINE_FUNCTION Real& azimuth(int c, int n) const {
    return reals[azimuth_slot + c][n];
  }
  KOKKOS_FORCEINLINE_FUNCTION int& node(int axis, int n) const { return integers[2 + axis][n]; }
  KOKKOS_FORCEINLINE_FUNCTION std::uint64_t id(int n) const {
    return std::uint64_t{static_cast<unsigned>(integers[1][n])} << 32 |
           static_cast<unsigned>(integers[0][n]);
  }

  KOKKOS_FORCEINLINE_FUNCTION Index node_in_box(int n, Geometry geometry,
                                                std::int64_t window_offset) const {
    return {moved_by(node(0, n), -window_offset), node(1, n),
            geometry == Geometry::cartesian_3d ? node(2, n) : 0};
  }

  /// Attributes that are not held are 0.
  KOKKOS_FORCEINLINE_FUNCTION Particle get(int n) const {
    Particle p{
        {node(0, n), node(1, n), holds(offset_slot + 2) ? node(2, n) : 0}, {}, {}, {}, 0, id(n)};
    ANECHOIC_UNROLL
    for (int slot = 0; slot < attribute_count; ++slot) p[slot] = holds(slot) ? reals[slot][n] : 0;
    return p;
  }

  KOKKOS_FORCEINLINE_FUNCTION void set(int n, Particle p) const {
    ANECHOIC_UNROLL
    for (int c = 0; c < 3; ++c) p[remainder_slot + c] += p.u[c] - static_cast<Real>(p.u[c]);
    ANECHOIC_UNROLL
    for (int slot = 0; slot < attribute_count; ++slot) {
      if (holds(slot)) reals[slot][n] = static_cast<Real>(p[slot]);
    }
    integers[0][n] = static_cast<int>(p.id);
    integers[1][n] = static_cast<int>(p.id >> 32);
    node(0, n) = p.node[0];
    node(1, n) = p.node[1];
    if (holds(offset_slot + 2)) node(2, n) = p.node[2];
  }
};

inline Axes periodic_axes(const Domain& domain) {
  Axes axes = 0;
  for (int axis = 0; axis < 3; ++axis)
    axes |= domain.face(axis, low).boundary == Boundary::periodic ? only(axis) : 0;
  return axes;
}

/// Maps a particle's node and offset to its position, once the window has moved some cells.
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

  /// Whether a particle lies within half a cell of the physical cells, and so has not left.
  KOKKOS_FORCEINLINE_FUNCTION bool counts(const Particle& p) const {
    bool inside = p.weight != 0;
    for (int axis = 0; axis < 3; ++axis)
      inside = inside && in_cells(p, axis) >= -0.5 && in_cells(p, axis) <= cells[axis] + 0.5;
    return inside;
  }

  Geometry geometry;
  Axes periodic;
  std::int64_t window_offset;
  double origin[3]{};
  double size[3]{};
  int cells[3]{};
};

/// Times a weight, this is the number of real particles in normalised units; in 2D per length.
inline double volume_of_weight(const Grid& grid) {
  const double area = grid.cell_size[0] * grid.cell_size[1];
  if (grid.cylindrical()) return area * 2 * pi * grid.cell_size[1];
  return grid.dimensions() == 3 ? area * grid.cell_size[2] : area;
}

/// The real particles that a number of 1 in normalised units stands for; in 2D those in a metre
/// along z, and in 1D in a square metre.
inline double real_particles_per_unit(const app::DeckGrid& grid, const Units& units) {
  return units.density() * std::pow(units.length(), grid.position_axes()) / grid.width();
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
