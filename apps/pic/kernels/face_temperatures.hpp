// The temperature with which each node of a thermal face sends particles back.
#pragma once

#include <anechoic/apps/pic/input/context.hpp>
#include <anechoic/apps/pic/storage/particle.hpp>

namespace anechoic::pic {

/// A kernel's accessor of one face.
template <class Real>
struct FaceTemperature {
  kernels::Span<Real> values;  ///< T/m along x, y and z, node after node.
  int first;                   ///< Where node 0 would lie in them.
  int stride[2];               ///< Along the two axes that follow the face's own.

  KOKKOS_FORCEINLINE_FUNCTION const Real* at(int axis, const Index& node) const {
    return values.run(first + stride[0] * node[(axis + 1) % 3] + stride[1] * node[(axis + 2) % 3],
                      3);
  }
};

template <class Real>
class FaceTemperatures {
 public:
  FaceTemperatures(const SpeciesSettings& species, const Context& context);

  /// Brings the tables to where the window is.
  void update();
  const FaceTemperature<Real>& of(int axis, int side) const { return faces_[axis][side]; }

 private:
  bool varies_along(int axis) const;
  /// The nodes of a face's table: one along each axis on which the temperature does not depend.
  Box nodes_of(int axis, int side) const;

  const SpeciesSettings& species_;
  const Context& context_;
  ByFace<kernels::Buffer<Real>> memory_;
  ByFace<FaceTemperature<Real>> faces_{};
  std::optional<std::int64_t> filled_at_;  ///< The window's offset.
};

}  // namespace anechoic::pic
