// The order in which a rank keeps its particles.
#pragma once

#include <anechoic/apps/pic/storage/particle.hpp>

namespace anechoic::pic {

/// A CPU has a bin for each node, in the mesh's order. A GPU bundles neighbouring rows, so that any
/// run of particles lies in a compact box.
struct Bins {
  Box home;  ///< The nodes whose particles this rank holds.
  Geometry geometry;
  int bundle_bits;  ///< A bundle is 2^bits rows wide, along each axis across them.
  int lines;        ///< Bundles along y in 3D; else 1.
  int length;       ///< The nodes in a row.
  int count;

  explicit Bins(const Domain& domain);

  KOKKOS_FORCEINLINE_FUNCTION int operator()(const Index& node) const {
    const int x = (node[0] - home.lo[0]) >> bundle_bits;
    const int y = node[1] - home.lo[1];
    return geometry == Geometry::cartesian_3d
               ? (x * lines + (y >> bundle_bits)) * length + node[2] - home.lo[2]
               : x * length + y;
  }
};

/// The steps between two sorts: as many as light takes to cross a few cells.
int steps_between_sorts(const Grid& grid, double dt);

/// Some runs of bins, each from its first to before its last.
using Task = std::vector<std::array<int, 2>>;

/// Rounds of tasks that cover all bins. Within a round no two can deposit on one point, however the
/// particles have moved since the last sort. So a CPU's threads need no atomics, and the sums keep
/// their order.
std::vector<std::vector<Task>> plan_rounds(const Domain& domain, double dt, int threads);

}  // namespace anechoic::pic
