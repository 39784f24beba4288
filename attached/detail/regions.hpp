// Who holds which points. Each box of the host has its own cells, and up to six slabs of layer that
// lie against it.
#pragma once

#include <anechoic/core/domain.hpp>
#include <functional>

namespace anechoic::attached::detail {

struct Region {
  Box points;
  Box of_box;  ///< The cells of the host's box.
  bool layer;
  int rank;
  int box;   ///< The number of the host's box on that rank.
  int slab;  ///< For a layer, its number among that rank's slabs.
};

/// Points that one region has and another needs.
struct Link {
  Region from;
  Region to;
  Box box;      ///< In the indices of `to`.
  Index image;  ///< What a periodic axis adds to the indices of `from`.
};

/// Every rank's list, by rank, as MPI_Allgatherv gives them. Collective.
std::vector<std::vector<double>> all_gather(const Partition& ranks, const std::vector<double>& own);

/// A box with `by` more points at both ends of the grid's axes.
Box grown(Box box, int by, const Grid& grid);

/// A Box or an Array, moved along all axes.
template <class Movable>
Movable moved(const Movable& what, const Index& by) {
  return what.moved(0, by[0]).moved(1, by[1]).moved(2, by[2]);
}

class Regions {
 public:
  /// `interior` is what the host advances. Collective. Throws std::invalid_argument unless the
  /// boxes of all ranks cover the layers' faces once.
  Regions(const Domain& domain, const Box& interior, const std::vector<Box>& own,
          const Partition& ranks);

  /// This rank's slabs of layer.
  std::vector<Region> slabs() const;

  /// The links that fill the ghosts of the slabs and of the host. Links are listed on both of their
  /// ranks, in the same order.
  std::vector<Link> to_ghosts() const;
  /// The links that take so many ghosts round each slab to the slabs that own those points.
  std::vector<Link> from_ghosts(int ghosts) const;

 private:
  using Boxes = std::function<std::vector<Box>(const Region&)>;
  std::vector<Link> links(const Boxes& offered, const Boxes& wanted) const;

  Grid grid_;
  int rank_;
  std::vector<Index> images_{{}};
  std::vector<Region> all_;
};

}  // namespace anechoic::attached::detail
