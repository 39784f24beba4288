// The waves that lasers send at a face that they run along, as in a wakefield's box.
#pragma once

#include <anechoic/apps/plan/waves.hpp>

namespace anechoic::app {

/// Whether all of Maxwell's light is in beams that run along the faces across an axis, through a
/// plasma too thin to turn them.
bool has_beams_along(const Settings& settings, int axis, double peak_density);

/// `track` is the grid, lengthened by the window's travel. `band` gives the frequencies, and
/// `density` is that of the plasma on the face.
FaceWaves beam_waves(const Settings& settings, const Grid& track, const pml::Band& band, int axis,
                     int side, const Interval& density);

}  // namespace anechoic::app
