// The volume that a point of the mesh stands for.
#pragma once

#include <anechoic/core/grid.hpp>
#include <utility>

namespace anechoic::detail {

/// In 2D it is per unit length in z. With modes it is a ring, weighted by the mean of cos² mθ.
class CellVolume {
 public:
  explicit CellVolume(const Grid& grid) {
    for (int axis = 0; axis < grid.dimensions(); ++axis) box_ *= grid.cell_size[axis];
    if (grid.cylindrical()) ring_ = std::exchange(box_, 0) * (2 * pi * grid.cell_size[1]);
  }

  /// For a grid that is not cylindrical.
  KOKKOS_FORCEINLINE_FUNCTION double of_box() const { return box_; }

  // Without branches, which would keep a row from being vectorised.
  KOKKOS_FORCEINLINE_FUNCTION double operator()(const Index& p, Stagger stagger) const {
    const int half = (stagger >> 1) & 1;
    // The higher modes have no freedom of their own on the axis.
    const int disc_on_axis = is_zero(p[1] | p[2] | half);
    const double radius = p[1] + 0.125 * (4 * half + disc_on_axis);
    return box_ + ring_ * radius * (0.5 * (1 + is_zero(p[2])));
  }

 private:
  /// 1 or 0, for an index of a cylinder, which is not negative.
  KOKKOS_FORCEINLINE_FUNCTION static int is_zero(int index) {
    return static_cast<int>((static_cast<unsigned>(index) - 1) >> 31);
  }

  double box_ = 1;
  double ring_ = 0;
};

}  // namespace anechoic::detail
