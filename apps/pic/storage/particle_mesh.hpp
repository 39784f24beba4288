// The particles' own copy of some fields, with a margin round a rank's box.
#pragma once

#include <anechoic/core/domain.hpp>
#include <anechoic/core/kernels.hpp>
#include <memory>

namespace anechoic::pic {

/// A shape reaches this far into another rank in one step.
inline constexpr int reach = 2;
/// With room for a particle on a high conductor.
inline constexpr int ghosts = reach + 1;

/// Calls use(axis) with the grid's row axis as a constant.
template <class Use>
void with_row_axis(const Grid& grid, const Use& use) {
  grid.row_axis() == 2 ? use(std::integral_constant<int, 2>{})
                       : use(std::integral_constant<int, 1>{});
}

/// Several components on a box. Rows run along the last axis of space.
template <class Real>
struct MeshView {
  kernels::Span<Real> values;
  Box box;
  int along_x;
  int middle;     ///< The stride along y in 3D, and else from plane to plane.
  int component;  ///< The stride from one to the next.

  /// All components of a row lie together, and x varies slowest.
  KOKKOS_FORCEINLINE_FUNCTION static MeshView on(Real* data, const Box& box, int row_axis,
                                                 int components) {
    const int row = row_axis == 2 ? box.extent(2) : box.extent(1);
    const int plane = row * components * (row_axis == 2 ? box.extent(1) : box.extent(2));
    return {kernels::span_of(data, plane * box.extent(0)), box, plane, row * components, row};
  }

  /// Where the first component of a point lies.
  template <int RowAxis>
  KOKKOS_FORCEINLINE_FUNCTION int at(const Index& p) const {
    kernels::expect(box.contains(p), "a particle's shape is outside its mesh");
    return (p[0] - box.lo[0]) * along_x + (p[3 - RowAxis] - box.lo[3 - RowAxis]) * middle +
           p[RowAxis] - box.lo[RowAxis];
  }

  /// Four values, some planes, lines and components after `start`.
  KOKKOS_FORCEINLINE_FUNCTION Real* row(int start, int x, int line, int c = 0) const {
    using Wide = std::conditional_t<kernels::device_shape, int, std::ptrdiff_t>;
    return values.run(Wide{start} + Wide{x} * along_x + Wide{line} * middle + Wide{c} * component,
                      4);
  }
};

template <class Real>
class ParticleMesh {
 public:
  ParticleMesh(const std::string& name, int components, const Domain& domain);

  int components() const { return components_; }
  const MeshView<Real>& view() const { return view_; }
  Array<Real> array(int component) const;
  Vector<Real> vector(int first) const {
    return {{array(first), array(first + 1), array(first + 2)}};
  }

  void clear(const Execution& execution) const;
  /// Copies the neighbours' points into the margin along one axis. Taking the axes in turn fills
  /// edges and corners. Collective.
  void fill_ghosts(const Execution& execution, int axis) const { exchange(execution, axis, false); }
  /// Adds what was deposited in the margin to the points that it stands for. Collective.
  void sum_ghosts(const Execution& execution) const;

 private:
  /// The points within reach of one face of the rank's box.
  Box slab(int axis, int side, bool outside) const;
  bool remote(int axis, int side) const;
  void exchange(const Execution& execution, int axis, bool fold) const;

  Domain domain_;
  int components_;
  kernels::Buffer<Real> memory_;
  MeshView<Real> view_{};
  std::array<std::unique_ptr<kernels::Exchange>, 3> exchanges_;
};

}  // namespace anechoic::pic
