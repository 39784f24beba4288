// The second-order curl on Yee's Cartesian mesh.
//
// A curl is a policy. It gives a component of the curl at a point, and tells which direction
// of space varies along which axis of the index space.
#pragma once

#include <anechoic/core/array.hpp>
#include <anechoic/core/detail/memory/tables.hpp>
#include <anechoic/core/interpolation.hpp>

namespace anechoic::detail {

template <class Real, int Dimensions>
class YeeCurl {
 public:
  using Value = Real;
  static constexpr int dimensions = Dimensions;
  static constexpr bool cylindrical = false;
  /// Whether Faraday's law averages along x. Such a curl has averaged_part(), and its layers are
  /// not compiled for the layouts of hosts' arrays, which take the general kernel.
  static constexpr bool averages = false;

  KOKKOS_FORCEINLINE_FUNCTION static constexpr int axis_of(int direction) { return direction; }

  static YeeCurl make(const Domain& domain, double /*dt*/, Tables<Real>& /*tables*/) {
    YeeCurl curl;
    for (int axis = 0; axis < 3; ++axis) {
      curl.inverse_size_[axis] = static_cast<Real>(1 / domain.grid().cell_size[axis]);
    }
    return curl;
  }

  /// Component A of the curl that drives a field of kind `Of`, at that component's position.
  template <FieldKind Of, int A, class Source>
  KOKKOS_FORCEINLINE_FUNCTION Real component(const Source& source, const Index& p) const {
    constexpr int b = (A + 1) % 3;
    constexpr int c = (A + 2) % 3;
    Real curl = 0;
    if constexpr (b < Dimensions) curl = derivative<Of, b>(source[c], p);
    if constexpr (c < Dimensions) curl -= derivative<Of, c>(source[b], p);
    return curl;
  }

  /// The vector at a position, from read(component, position, plane, parity).
  template <class Read>
  KOKKOS_INLINE_FUNCTION static Triple cartesian(const Read& read, const Triple& position,
                                                 int /*modes*/) {
    Triple vector{};
    for (int c = 0; c < 3; ++c) vector[c] = read(c, position, 0, 1);
    return vector;
  }

 private:
  template <FieldKind Of, int Axis, class Values>
  KOKKOS_FORCEINLINE_FUNCTION Real derivative(const Values& f, const Index& p) const {
    constexpr int ahead = Of == FieldKind::magnetic ? 1 : 0;
    return (f(p.moved(Axis, ahead)) - f(p.moved(Axis, ahead - 1))) * inverse_size_[Axis];
  }

  Real inverse_size_[3]{};
};

}  // namespace anechoic::detail
