// Linear interpolation between the points of the physical cells, on the host or in a kernel.
#pragma once

#include <anechoic/core/array.hpp>
#include <anechoic/core/grid.hpp>
#include <cmath>

namespace anechoic {

/// A position or a vector.
struct Triple {
  double at[3];

  KOKKOS_FORCEINLINE_FUNCTION double& operator[](int axis) { return at[axis]; }
  KOKKOS_FORCEINLINE_FUNCTION double operator[](int axis) const { return at[axis]; }
};

/// Points outside `held` count as zero, so the results of all ranks add up to the value. In the
/// last cell of an axis it extrapolates.
class Interpolation {
 public:
  Interpolation(const Grid& grid, const Box& held)
      : held_(held),
        cells_(grid.cells),
        dimensions_(grid.dimensions()),
        radial_(grid.cylindrical()) {
    for (int axis = 0; axis < 3; ++axis) {
      origin_[axis] = grid.origin[axis];
      size_[axis] = grid.cell_size[axis];
    }
  }

  /// With modes the position is (x, r), and the value at −r is `parity` times that at r.
  template <class Values>
  KOKKOS_INLINE_FUNCTION double operator()(const Values& values, Stagger stagger,
                                           const Triple& position, int plane = 0,
                                           int parity = 1) const {
    Index first{0, 0, plane};
    Triple fraction{};
    for (int axis = 0; axis < dimensions_; ++axis) {
      const double place =
          (position[axis] - origin_[axis]) / size_[axis] - (has(stagger, axis) ? 0.5 : 0.0);
      const double lowest = radial_ && axis == 1 && has(stagger, 1) ? -1 : 0;
      first[axis] = static_cast<int>(fmax(lowest, fmin(floor(place), cells_[axis] - 2.0)));
      fraction[axis] = first[axis] + 1 < cells_[axis] ? place - first[axis] : 0;
    }
    double sum = 0;
    for (Axes corner = 0; corner < only(dimensions_); ++corner) {
      Index p = first;
      double weight = 1;
      for (int axis = 0; axis < dimensions_; ++axis) {
        p[axis] += has(corner, axis) ? 1 : 0;
        weight *= has(corner, axis) ? fraction[axis] : 1 - fraction[axis];
      }
      if (p[1] < 0) {
        p[1] = 0;
        weight *= parity;
      }
      if (weight != 0 && held_.contains(p)) sum += weight * values(p);
    }
    return sum;
  }

 private:
  Box held_;
  Index cells_;
  int dimensions_;
  bool radial_;
  Triple origin_{};
  Triple size_{};
};

/// Points at which a kernel is to read fields, and where their values go. Both arrays are in device
/// memory, and indexed (point, component, 0).
struct Gathering {
  Grid grid;  ///< The solver's, with the origin from which the positions count.
  int count;
  Array<double> positions;  ///< (x, y, z)
  Array<double> values;

  Box points() const { return {{}, {count, 1, 1}}; }
};

KOKKOS_FORCEINLINE_FUNCTION Triple position_of(const Array<double>& positions, const Index& point) {
  return {positions(point), positions(point.moved(1, 1)), positions(point.moved(1, 2))};
}

}  // namespace anechoic
