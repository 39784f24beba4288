// A file's pulse as runs of checkpoint format 1 took it: the same on every plane, and with E = iω0
// Ã.
#pragma once

#include <anechoic/apps/lasers/beam.hpp>

namespace anechoic::app {

std::shared_ptr<const Beam> make_undiffracted_beam(const Laser& laser, const Dispersion& mesh);

}  // namespace anechoic::app
