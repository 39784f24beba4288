// A grid with its boundaries, and one rank's share of it.
#pragma once

#include <anechoic/core/stencil.hpp>
#include <anechoic/core/transport.hpp>
#include <array>
#include <memory>
#include <vector>

namespace anechoic {

enum class Boundary {
  conductor,  ///< Tangential E, or the envelope, vanishes.
  periodic,
  layer,  ///< A perfectly matched layer that ends on a conductor.
  silver_muller,
  buneman,
  axis  ///< r = 0
};

struct Face {
  Boundary boundary = Boundary::conductor;
  int layer_cells = 0;

  /// True for a layer, and for a wall that absorbs.
  bool absorbs() const { return boundary == Boundary::layer || radiates(); }

  /// True if the domain ends on a conductor here, behind a layer or not.
  bool conducts() const { return boundary == Boundary::conductor || boundary == Boundary::layer; }

  /// True for the walls that absorb on the last physical node, which therefore evolves.
  bool radiates() const {
    return boundary == Boundary::silver_muller || boundary == Boundary::buneman;
  }
};

inline constexpr int low = 0;
inline constexpr int high = 1;

/// One value for each face, indexed [axis][low or high].
template <class T>
using ByFace = std::array<std::array<T, 2>, 3>;

/// A Cartesian arrangement of ranks, numbered in C order.
struct Partition {
  Index ranks{1, 1, 1};
  int rank = 0;
  std::shared_ptr<Transport> transport;
  /// By axis, the first index of every part but the first. Without them the parts are equal.
  std::array<std::vector<int>, 3> cuts{};
};

/// Whether a Window will move the contents of fields along x.
enum class Frame { fixed, moving };

class Domain {
 public:
  static constexpr int no_neighbour = -1;

  /// Throws std::invalid_argument if the faces or the partition do not fit the grid.
  Domain(const Grid& grid, const ByFace<Face>& faces, Partition partition = {},
         Frame frame = Frame::fixed);

  /// The same domain for a host that cuts it into boxes and fills their halos itself. Throws
  /// std::invalid_argument for a box outside global().
  Domain on_box(const Box& owned) const;

  /// The same domain, with its fields stored in Fortran's order.
  Domain along_x() const;
  /// The axis along which neighbours in its fields are neighbours in memory.
  int row_axis() const { return along_x_ ? 0 : grid_.row_axis(); }

  /// The same domain, for solvers with another stencil.
  Domain with(const Stencil& stencil) const;
  /// The finite differences of its solvers; Yee's unless with() has set them.
  const Stencil& stencil() const { return stencil_; }

  /// The physical cells.
  const Grid& grid() const { return grid_; }
  /// The boundary on the `low` or `high` side of an axis.
  const Face& face(int axis, int side) const { return faces_[axis][side]; }

  /// The boundaries of all faces.
  const ByFace<Face>& faces() const { return faces_; }
  /// Whether the stencil reads the mirror image of E beyond this face, which is then a wall.
  bool mirrors(int axis, int side) const {
    const Face& wall = face(axis, side);
    return axis < grid_.dimensions() && stencil_.reads_beyond_faces(axis) &&
           (wall.boundary == Boundary::conductor || wall.radiates());
  }
  /// Whether a window may move its fields.
  Frame frame() const { return frame_; }

  /// Every index that is advanced: physical cells, layers and the nodes of absorbing walls.
  const Box& global() const { return global_; }
  /// The part of global() that is in no layer.
  Box interior() const;
  /// This rank's part of global().
  const Box& owned() const { return owned_; }

  /// This rank's number in the partition.
  int rank() const { return partition_.rank; }
  /// The rank across a face of owned(); this rank itself on an uncut periodic axis.
  int neighbour(int axis, int side) const { return neighbours_[axis][side]; }
  /// What carries messages between ranks; null if the partition has none.
  Transport* transport() const { return partition_.transport.get(); }

 private:
  Grid grid_;
  ByFace<Face> faces_;
  Partition partition_;
  Frame frame_;
  Stencil stencil_;
  Box global_;
  Box owned_;
  ByFace<int> neighbours_{};
  bool along_x_ = false;
};

/// Throws std::invalid_argument, naming the cause, if Maxwell's equations with a stencil cannot
/// have this geometry or these walls.
void require_fit(const Stencil& stencil, const Grid& grid, const ByFace<Face>& faces);

/// The arrangement of `count` ranks with the cheapest halos. Throws if there are too few cells.
Index arrange_ranks(const Domain& domain, int count);

}  // namespace anechoic
