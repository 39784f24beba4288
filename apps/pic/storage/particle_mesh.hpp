// The particles' own copy of some fields, with ghost points round a rank's box.
#pragma once

#include <anechoic/apps/pic/input/context.hpp>

namespace anechoic::pic {

/// A shape reaches this far into another rank in one step.
inline constexpr int reach = 2;
/// The ghost points beyond each face: the reach, and room for a particle on a high conductor.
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
  int component;  ///< The stride from one component to the next.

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

/// The components are interleaved row by row, so that a particle's stencil spans few pages.
template <class Real>
class ParticleMesh {
 public:
  ParticleMesh(const std::string& name, int components, const Context& context);

  const Context& context() const { return context_; }
  int components() const { return static_cast<int>(fields_.size()); }
  const MeshView<Real>& view() const { return view_; }
  Array<Real> array(int component) const { return fields_[component].array(); }
  Vector<Real> vector(int first) const {
    return {{array(first), array(first + 1), array(first + 2)}};
  }

  void clear() const;
  /// Copies the neighbours' points into the ghosts along one axis. Taking the axes in turn fills
  /// edges and corners. Collective.
  void fill_ghosts(int axis) const { exchange(copies_[axis]); }
  /// Adds what was deposited on the ghosts to the points that they stand for. Collective.
  void sum_ghosts() const { exchange(*sum_); }

 private:
  using Halo = kernels::Halo<Real>;

  void exchange(const Halo& halo) const;

  const Context& context_;
  kernels::Buffer<Real> memory_;
  MeshView<Real> view_{};
  std::vector<Field<Real>> fields_;  ///< The components, in that memory.
  std::vector<Halo> copies_;         ///< One for each axis.
  std::optional<Halo> sum_;
  mutable Schedule schedule_;
};

}  // namespace anechoic::pic
