// Large boxes pass through host memory in slabs, so that it never holds a whole field.
#pragma once

#include <algorithm>
#include <anechoic/core/box.hpp>
#include <vector>

namespace anechoic::detail {

/// For work that waits for the device, or for other ranks, once a slab.
inline constexpr int large_slab = 1 << 21;

/// Cuts a box across one axis into slabs of about `points` points, or single planes if those are
/// larger.
inline std::vector<Box> slabs(const Box& box, int axis = 0, int points = 1 << 17) {
  std::vector<Box> parts;
  if (box.empty()) return parts;
  const auto planes =
      static_cast<int>(std::max<std::int64_t>(1, points / box.plane(axis, 0).volume()));
  for (int begin = box.lo[axis]; begin < box.hi[axis]; begin += planes) {
    parts.push_back(box.clipped(axis, begin, begin + planes));
  }
  return parts;
}

}  // namespace anechoic::detail
