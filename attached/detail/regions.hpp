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
  int box;   ///< Its number on that rank.
  int slab;  ///< Among that rank's, for a layer.
};

/// Points that one region has and another needs.
struct Link {
  Region from;
  Region to;
  Box box;      ///< As `to` counts.
  Index image;  ///< What a periodic axis adds to the indices of `from`.
};

/// The lists of all ranks, by rank. Collective.
std::vector<std::vector<double>> gather_all(const Partition& ranks, const std::vector<double>& own);

Box grown(Box box, int by, const Grid& grid);

class Regions {
 public:
  /// `interior` is what the host advances. Collective. Throws std::invalid_argument unless the
  /// boxes of all ranks cover the layers' faces once.
  Regions(const Domain& domain, const Box& interior, const std::vector<Box>& own,
          const Partition& ranks);

  /// This rank's.
  std::vector<Region> slabs() const;

  /// These involve this rank, and come in the same order on both of their ranks. The first fill the
  /// ghosts of the slabs and of the host. The second take a margin round each slab to its owner.
  std::vector<Link> to_ghosts() const;
  std::vector<Link> from_margins(int margin) const;

 private:
  using Boxes = std::function<std::vector<Box>(const Region&)>;
  std::vector<Link> links(const Boxes& offered, const Boxes& wanted) const;

  Grid grid_;
  int rank_;
  std::vector<Index> images_{{}};
  std::vector<Region> all_;
};

}  // namespace anechoic::attached::detail
