// The order in which a CPU takes a route's copies.
#pragma once

#include <anechoic/core/box.hpp>
#include <cstddef>
#include <vector>

namespace anechoic::attached::detail {

/// A part of one copy.
struct Strip {
  int copy;
  Box box;
  int row_axis;
};

/// The strides of a copy's source and target, added, along each axis.
using Strides = std::array<std::ptrdiff_t, 3>;

/// Cuts the copies into strips, and brings together those at one place. A face across a host's
/// rows has one value in each of them, so its pages and cache lines should be visited once, and
/// not again for the opposite face and for the way back.
std::vector<Strip> in_strips(const std::vector<Box>& boxes, const std::vector<Strides>& strides);

}  // namespace anechoic::attached::detail
