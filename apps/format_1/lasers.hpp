// Lasers as they were when checkpoints had format 1. A run that began then goes on with them.
#pragma once

#include <anechoic/apps/lasers/fit_to_box.hpp>

namespace anechoic::app::format_1 {

/// In place of fit_to_box(). No pulse has periodic images. A Gaussian's Ã lacks the factor −i and
/// its field the correction to zero area, and a file's pulse is carried without diffraction.
PulseFit fit_laser(Laser& laser, GivenLaser given, const Grid& grid);

}  // namespace anechoic::app::format_1
