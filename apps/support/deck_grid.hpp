#pragma once

#include <anechoic/core/grid.hpp>

namespace anechoic::app {

/// A grid, which may stand for a line.
struct DeckGrid : Grid {
  /// In 1D it is a Cartesian plane of one wide, periodic cell along y.
  bool one_dimensional = false;

  /// How many axes a deck gives.
  int given_axes() const { return one_dimensional ? 1 : dimensions(); }
  /// How many coordinates a particle's position has.
  int position_axes() const { return cylindrical() ? 3 : given_axes(); }
  /// Sums over the grid, divided by this, are per area in 1D.
  double width() const { return one_dimensional ? cell_size[1] : 1; }
};

}  // namespace anechoic::app
