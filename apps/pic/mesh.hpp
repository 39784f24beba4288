// The particles' own copy of some fields, with a margin round a rank's box.
#pragma once

#include <anechoic/apps/pic/row.hpp>
#include <anechoic/core/domain.hpp>
#include <memory>

namespace anechoic::pic {

/// A shape reaches this far into another rank in one step.
inline constexpr int reach = 2;
/// With room for a particle on a high conductor.
inline constexpr int margin = reach + 1;

/// Several components on a box. Rows run along the last axis of space.
template <class Real>
struct MeshView {
  kernels::Span<Real> values;
  std::ptrdiff_t offset;  ///< Where index (0, 0, 0) would lie.
  std::ptrdiff_t along_x;
  int middle;     ///< The stride along y in 3D, and else from plane to plane.
  int component;  ///< The stride from one to the next.
  Box box;

  /// All components of a row lie together, and x varies slowest.
  KOKKOS_FORCEINLINE_FUNCTION static MeshView on(Real* data, const Box& box, int row_axis,
                                                 int components) {
    const int row = row_axis == 2 ? box.extent(2) : box.extent(1);
    const int lines = row_axis == 2 ? box.extent(1) : box.extent(2);
    const std::ptrdiff_t plane = std::ptrdiff_t{row} * components * lines;
    MeshView view{
        kernels::span_of(data, plane * box.extent(0)), 0, plane, row * components, row, box};
    view.offset = -(row_axis == 2 ? view.at<2>(box.lo) : view.at<1>(box.lo));
    return view;
  }

  template <int RowAxis>
  KOKKOS_FORCEINLINE_FUNCTION std::ptrdiff_t at(const Index& p) const {
    return offset + p[0] * along_x + std::ptrdiff_t{p[3 - RowAxis]} * middle + p[RowAxis];
  }

  /// The four values from p on, `x` planes and `lines` lines further.
  template <int RowAxis>
  KOKKOS_FORCEINLINE_FUNCTION Real* row(int c, const Index& p, int x, int lines) const {
    kernels::expect(
        box.contains(p.moved(0, x).moved(3 - RowAxis, lines)) && box.contains(p.moved(RowAxis, 3)),
        "a particle's shape is outside its mesh");
    return values.run(at<RowAxis>(p) + x * along_x + lines * std::ptrdiff_t{middle} +
                          c * std::ptrdiff_t{component},
                      4);
  }
};

/// How a component goes on beyond a wall or the axis.
struct Mirror {
  Stagger stagger;
  /// By axis and side, the sign of its image, or 0 for none. At the axis, that of mode 0.
  int sign[3][2];
};

template <class Real>
class Mesh {
 public:
  Mesh(const std::string& name, int components, const Domain& domain);

  int components() const { return components_; }
  const MeshView<Real>& view() const { return view_; }
  Array<Real> array(int component) const;
  Vector<Real> vector(int first) const {
    return {{array(first), array(first + 1), array(first + 2)}};
  }

  void clear(const Execution& execution) const;
  /// Copies the neighbours' points into the margin along one axis, or the images in a wall if each
  /// component has a mirror. Taking the axes in turn fills edges and corners. Collective.
  void fill_margin(const Execution& execution, int axis,
                   const std::vector<Mirror>& mirrors = {}) const;
  /// Adds what was deposited in the margin to the points that it stands for. Collective.
  void fold_margin(const Execution& execution) const;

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
