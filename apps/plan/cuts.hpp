// Shares a box with particles among ranks, so that each has about as much to do.
#pragma once

#include <anechoic/apps/deck/settings.hpp>

namespace anechoic::app {

/// Its ranks and cuts. They follow the plasma at t = 0, or in a window its mean along the way, and
/// not the length of the run. Throws InputError if the grid is too small.
Partition cut_by_work(const Settings& settings, int ranks);

}  // namespace anechoic::app
