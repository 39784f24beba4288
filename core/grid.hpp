// The physical mesh, and where each field component sits on it.
#pragma once

#include <anechoic/core/box.hpp>
#include <array>

namespace anechoic {

inline constexpr double pi = 3.14159265358979323846;

enum class Geometry { cartesian_2d, cartesian_3d, azimuthal_modes };

/// The axes on which index i stands for i + 1/2.
using Stagger = Axes;

enum class FieldKind { electric, magnetic };

/// The physical cells, indexed from 0. Layers lie outside them.
struct Grid {
  Geometry geometry = Geometry::cartesian_3d;
  Index cells{1, 1, 1};  ///< The third entry counts in 3D only.
  std::array<double, 3> cell_size{1, 1, 1};
  std::array<double, 3> origin{};
  int modes = 1;

  /// How many axes have a length: 2 with modes.
  int dimensions() const { return geometry == Geometry::cartesian_3d ? 3 : 2; }
  /// Whether the geometry is azimuthal modes.
  bool cylindrical() const { return geometry == Geometry::azimuthal_modes; }

  /// The axis that is contiguous in memory.
  int row_axis() const { return dimensions() - 1; }

  /// In azimuthal modes axis 2 runs over real planes: mode 0, then Re and Im of each higher mode.
  Box box() const {
    if (dimensions() == 3) return {{}, cells};
    return {{}, {cells[0], cells[1], cylindrical() ? 2 * modes - 1 : 1}};
  }

  /// The points of a field that lie in the physical cells or on their surface.
  Box closed_box(Stagger stagger) const {
    Box closed = box();
    for (int axis = 0; axis < dimensions(); ++axis) closed.hi[axis] += has(stagger, axis) ? 0 : 1;
    return closed;
  }

  /// The length of the physical cells along an axis.
  double length(int axis) const { return cells[axis] * cell_size[axis]; }

  /// The coordinate of an index, for a field with the given stagger.
  double position(int axis, int index, Stagger stagger = 0) const {
    return origin[axis] + (index + (has(stagger, axis) ? 0.5 : 0.0)) * cell_size[axis];
  }

  /// Yee's staggering: E and J lie on the edges of a cell, B on its faces.
  Stagger stagger(FieldKind kind, int component) const {
    const Axes mesh_axes = only(dimensions()) - 1;
    return (kind == FieldKind::electric ? only(component) : ~only(component)) & mesh_axes;
  }

  /// "x", "y" and "z", or "x", "r" and "t" (for θ).
  const char* axis_name(int axis) const {
    constexpr const char* names[2][3] = {{"x", "y", "z"}, {"x", "r", "t"}};
    return names[cylindrical() ? 1 : 0][axis];
  }
};

}  // namespace anechoic
