// A focused Gaussian pulse, in closed form.
#pragma once

#include <anechoic/apps/lasers/beam.hpp>

namespace anechoic::app {

std::shared_ptr<const Beam> make_gaussian_beam(const Laser& laser, const Dispersion& mesh);

}  // namespace anechoic::app
