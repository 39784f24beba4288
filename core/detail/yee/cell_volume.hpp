// The volume that a point of the mesh stands for.
#pragma once

#include <anechoic/core/grid.hpp>

namespace anechoic::detail {

/// In 2D it is per unit length in z. With modes it is a ring, weighted by the mean of cos² mθ.
class CellVolume {
 public:
  explicit CellVolume(const Grid& grid) : rings_(grid.cylindrical()) {
    for (int axis = 0; axis < grid.dimensions(); ++axis) volume_ *= grid.cell_size[axis];
    if (rings_) volume_ *= 2 * pi * grid.cell_size[1];
  }

  KOKKOS_FORCEINLINE_FUNCTION double operator()(const Index& p, Stagger stagger) const {
    if (!rings_) return volume_;
    // The higher modes have no freedom of their own on the axis.
    const double disc_on_axis = p[2] == 0 ? 0.125 : 0;
    const double radius = has(stagger, 1) ? p[1] + 0.5 : (p[1] == 0 ? disc_on_axis : p[1]);
    return volume_ * radius * (p[2] == 0 ? 1 : 0.5);
  }

 private:
  bool rings_;
  double volume_ = 1;
};

}  // namespace anechoic::detail
