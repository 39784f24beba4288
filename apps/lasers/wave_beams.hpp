// Beams that are sums of plane waves.
#pragma once

#include <anechoic/apps/lasers/beam.hpp>

namespace anechoic::app {

/// On a Cartesian mesh. Along a periodic axis only the waves that fit the box are taken, which adds
/// up the pulse's images.
std::shared_ptr<const Beam> make_plane_wave_beam(const Laser& laser, const Dispersion& mesh,
                                                 const ByFace<Face>& faces, const Interval& along);

/// In azimuthal modes, where each cone of plane waves makes Bessel functions.
std::shared_ptr<const Beam> make_bessel_beam(const Laser& laser, const Dispersion& mesh,
                                             const Interval& along);

}  // namespace anechoic::app
