// The exact reflection of the envelope's discrete layers. A wave's frequency is that of the whole
// field, so 1 is the carrier, and a laser meets a side face at nearly 90°.
#pragma once

#include <anechoic/envelope/scheme.hpp>
#include <anechoic/pml/exposure.hpp>

namespace anechoic::envelope {

/// For the faces of one axis. In azimuthal geometry axis 1 is the outer radius.
pml::Echo echo(const Grid& grid, int axis, Scheme scheme, const pml::Layer& layer,
               const std::vector<pml::Wave>& waves);

/// A `staggered` layer for the tuner. Decay and density are not taken into account.
pml::Exposure exposure(const Grid& grid, int axis, const pml::Layer& layer,
                       const std::vector<pml::WeightedWave>& waves);

}  // namespace anechoic::envelope
