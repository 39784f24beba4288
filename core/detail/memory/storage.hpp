// The limits and margins of a field's memory.
#pragma once

#include <algorithm>
#include <cstdint>

namespace anechoic::detail {

/// The most points of a rank in one plane across x. Its total may be far beyond 2^31.
inline constexpr std::int64_t max_plane_points = std::int64_t{1} << 30;

/// The planes that a field keeps ahead of itself, so that it is copied only once in so many shifts.
constexpr int spare_planes(int planes) { return std::clamp(planes / 8, 24, 128); }

/// How many cells a window may move within one sweep.
inline constexpr int shifts_a_sweep = 8;

}  // namespace anechoic::detail
