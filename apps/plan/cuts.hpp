// Shares a box with particles among ranks, so that each has about as much to do.
#pragma once

#include <anechoic/apps/plan/settings.hpp>

namespace anechoic::app {

/// A partition's ranks and cuts, given Maxwell's planned faces. They follow the plasma at t = 0, or
/// in a window its mean along the way, and not the length of the run. Throws InputError if the grid
/// is too small.
Partition cut_by_work(const Settings& settings, const ByFace<Face>& faces, int ranks);

}  // namespace anechoic::app
