// Interpolation between the points of the physical cells, on the host or in a kernel.
#pragma once

#include <anechoic/core/array.hpp>
#include <anechoic/core/domain.hpp>
#include <cmath>

namespace anechoic {

/// A position or a vector.
struct Triple {
  double at[3];

  /// One coordinate, to change.
  KOKKOS_FORCEINLINE_FUNCTION double& operator[](int axis) { return at[axis]; }
  /// One coordinate.
  KOKKOS_FORCEINLINE_FUNCTION double operator[](int axis) const { return at[axis]; }
};

/// It is linear. Points that are not held count as zero, so the results of all ranks add up to the
/// value. Beyond the last point before a face it follows the parabola through the last three: what
/// lies outside is a wall's, or lacks an injected laser.
class Interpolation {
 public:
  /// For values that end with the last cell, as a dump's do.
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

  /// For a solver's fields, which also have the nodes on the high faces, and may be periodic.
  Interpolation(const Grid& grid, const Domain& domain) : Interpolation(grid, domain.owned()) {
    high_nodes_ = all_axes;
    for (int axis = 0; axis < dimensions_; ++axis) {
      if (domain.face(axis, low).boundary == Boundary::periodic) periodic_ |= only(axis);
    }
  }

  /// Treats the nodes on one face as outside, as where a laser is injected.
  void leave_out_nodes_of(int axis, int side) {
    (side == low ? low_nodes_ : high_nodes_) &= ~only(axis);
  }

  /// With modes the position is (x, r), and the value at −r is `parity` times that at r.
  template <class Values>
  KOKKOS_INLINE_FUNCTION double operator()(const Values& values, Stagger stagger,
                                           const Triple& position, int plane = 0,
                                           int parity = 1) const {
    const Taps x = taps(0, stagger, position[0]);
    const Taps y = taps(1, stagger, position[1]);
    const Taps z = dimensions_ == 3 ? taps(2, stagger, position[2]) : Taps{plane, 1, {1, 0, 0}};
    double sum = 0;
    for (int i = 0; i < x.count; ++i) {
      for (int j = 0; j < y.count; ++j) {
        for (int k = 0; k < z.count; ++k) {
          Index p{wrapped(0, x.first + i), wrapped(1, y.first + j), wrapped(2, z.first + k)};
          const double weight = x.weight(i) * y.weight(j) * z.weight(k) * (p[1] < 0 ? parity : 1);
          if (p[1] < 0) p[1] = 0;
          if (weight != 0 && held_.contains(p)) sum += weight * values(p);
        }
      }
    }
    return sum;
  }

 private:
  struct Taps {
    int first;
    int count;
    Triple weights;

    // Without an index, which would put them into a GPU's local memory.
    KOKKOS_FORCEINLINE_FUNCTION double weight(int n) const {
      return n == 0 ? weights[0] : (n == 1 ? weights[1] : weights[2]);
    }
  };

  KOKKOS_FORCEINLINE_FUNCTION int wrapped(int axis, int index) const {
    if (!has(periodic_, axis)) return index;
    return index < 0 ? index + cells_[axis] : (index < cells_[axis] ? index : index - cells_[axis]);
  }

  KOKKOS_FORCEINLINE_FUNCTION Taps taps(int axis, Stagger stagger, double position) const {
    const bool half = has(stagger, axis);
    const bool wraps = has(periodic_, axis);
    const double place = (position - origin_[axis]) / size_[axis] - (half ? 0.5 : 0.0);
    const int lowest =
        half ? (wraps || (radial_ && axis == 1) ? -1 : 0) : (has(low_nodes_, axis) ? 0 : 1);
    const int highest = cells_[axis] - (wraps || (!half && has(high_nodes_, axis)) ? 0 : 1);
    if (highest <= lowest) return {highest, 1, {1, 0, 0}};
    if ((place < lowest || place > highest) && highest - lowest >= 2) {
      const int first = place < lowest ? lowest : highest - 2;
      const double f = place - first;
      return {first, 3, {(f - 1) * (f - 2) / 2, f * (2 - f), f * (f - 1) / 2}};
    }
    const int first = static_cast<int>(fmax(1.0 * lowest, fmin(floor(place), highest - 1.0)));
    return {first, 2, {1 - (place - first), place - first, 0}};
  }

  Box held_;
  Index cells_;
  int dimensions_;
  bool radial_;
  Axes periodic_ = 0;
  Axes low_nodes_ = all_axes;
  Axes high_nodes_ = 0;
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

  /// The box to launch over, with an index for each point.
  Box points() const { return {{}, {count, 1, 1}}; }
};

/// The position of one of Gathering::points().
KOKKOS_FORCEINLINE_FUNCTION Triple position_of(const Array<double>& positions, const Index& point) {
  return {positions(point), positions(point.moved(1, 1)), positions(point.moved(1, 2))};
}

}  // namespace anechoic
