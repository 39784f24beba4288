// What both solvers need in order to work on a host's arrays.
#pragma once

#include <anechoic/core/domain.hpp>
#include <anechoic/core/host_array.hpp>
#include <stdexcept>

namespace anechoic::detail {

inline std::vector<Box> parts_to_advance(const Domain& domain, const Box& interior, Depth depth) {
  if (depth == Depth::everything) return {domain.owned()};
  if (domain.stencil().kind() != Stencil::yee)
    throw std::invalid_argument(
        "Depth::layers_only takes Yee's stencil; with another, the solver has to advance all "
        "points");
  for (int axis = 0; axis < 3; ++axis) {
    if (domain.face(axis, low).radiates() || domain.face(axis, high).radiates()) {
      throw std::invalid_argument(
          "with Depth::layers_only, walls that absorb are the host's; name them conductors");
    }
  }
  std::vector<Box> parts;
  for (const Box& part : difference(domain.owned(), interior)) {
    if (!part.empty()) parts.push_back(part);
  }
  return parts;
}

/// Whether a host's array is in Fortran's order, with x the fastest index.
template <class Real>
bool runs_along_x(const HostArray<Real>& array, const Grid& grid) {
  return array.stride[0] < array.stride[grid.row_axis()];
}

/// The domain on which a solver allocates what lies beside a host's arrays, to match their order.
template <class Real>
Domain beside(const HostArray<Real>* array, const Domain& domain) {
  return array != nullptr && runs_along_x(*array, domain.grid()) ? domain.along_x() : domain;
}

}  // namespace anechoic::detail
