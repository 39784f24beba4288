// A host's own device arrays, which a solver uses in place.
#pragma once

#include <anechoic/core/array.hpp>
#include <anechoic/core/kokkos.hpp>
#include <array>
#include <vector>

namespace anechoic {

/// What index i means on an axis where a component is staggered.
enum class HalfIndex {
  above,  ///< i + ½, as here and in WarpX and Entity.
  below   ///< i − ½, as in Smilei.
};

/// One real scalar array. It must hold the domain's own box and the stencil's ghosts around it; the
/// points beyond the domain's outer faces must be zero, and are the solver's to use.
template <class Real>
struct HostArray {
  Real* data;
  /// The host's index of data[0], less its index of the first physical node.
  Index first;
  Index extent;
  /// In reals, along (x, y, z) or (x, r, plane). Interleaved complex numbers double them.
  std::array<std::ptrdiff_t, 3> stride;
  HalfIndex half_index = HalfIndex::above;
  /// For modes that no stride describes: where each plane begins, in place of `data`.
  std::vector<Real*> planes{};
};

/// Describes a Kokkos View of rank 2 or 3 in any layout, such as a subview of one component.
template <class View>
HostArray<typename View::value_type> host_array(const View& view, const Index& first,
                                                HalfIndex half_index = HalfIndex::above) {
  static_assert(Kokkos::SpaceAccessibility<Execution, typename View::memory_space>::accessible,
                "the solver's kernels cannot reach this View; pass the one in device memory");
  HostArray<typename View::value_type> array{view.data(), first, {1, 1, 1}, {}, half_index};
  for (int axis = 0; axis < static_cast<int>(View::rank); ++axis) {
    array.extent[axis] = view.extent_int(axis);
    array.stride.at(axis) = static_cast<std::ptrdiff_t>(view.stride(axis));
  }
  return array;
}

/// How much of a step the host leaves to Anechoic.
enum class Depth {
  everything,
  /// Only the points outside Domain::interior(). The host advances the others, and fills all halos.
  layers_only
};

template <class Real>
struct HostFields {
  std::array<HostArray<Real>, 3> e;
  std::array<HostArray<Real>, 3> b;
  Depth depth = Depth::everything;
  /// E over B in a light wave: c in SI. Lengths may be in any unit, with dt given as c Δt.
  double light_speed = 1;
};

}  // namespace anechoic
