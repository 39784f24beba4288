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

/// No host or slab has more ghosts that the layers fill.
inline constexpr int most_ghosts = 3;

/// Who advances one field, and who needs it beyond its own points.
struct Sharing {
  Box of_host;  ///< Here the host's values count, also where a slab has these points too.
  Width host_ghosts = 1;
  Width slab_ghosts = 1;  ///< Without `corners` a slab takes one.
  bool corners = false;   ///< Whether a slab reads its ghosts' corners. A host always may.
};

/// A box with `by` more points at both ends of the grid's axes.
Box grown(Box box, const Width& by, const Grid& grid);

/// A Box or an Array, moved along all axes.
template <class Movable>
Movable moved(const Movable& what, const Index& by) {
  return what.moved(0, by[0]).moved(1, by[1]).moved(2, by[2]);
}

class Regions {
 public:
  /// The slabs hold all but `interior`. Collective. Throws std::invalid_argument unless the
  /// boxes of all ranks cover the layers' faces once.
  Regions(const Domain& domain, const Box& interior, const std::vector<Box>& own,
          const Partition& ranks);

  /// The regions of all ranks that lie at a layer or near one.
  const std::vector<Region>& all() const { return all_; }
  /// This rank's slabs of layer.
  std::vector<Region> slabs() const;

  /// The links that fill the ghosts of the slabs and of the host. Links are listed on both of their
  /// ranks, in the same order.
  std::vector<Link> to_ghosts(const Sharing& sharing) const;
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
