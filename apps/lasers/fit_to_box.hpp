// Gives a laser its profile: where it is, what it holds, and how it goes on beyond the box.
#pragma once

#include <anechoic/apps/lasers/laser.hpp>
#include <anechoic/apps/lasers/samples.hpp>

namespace anechoic::app {

struct Surroundings {
  Grid grid;
  Axes periodic = 0;
  bool known = true;  ///< Or else the deck has mistakes there.
};

/// Each of these sets the extent, the band, the scales, and the energy and the peak for an
/// amplitude of 1. They throw InputError.
void set_gaussian(Laser& laser, const GaussianPulse& pulse, const Surroundings& box);
void set_file(Laser& laser, const LasyFile& file, const Surroundings& box);
/// `varies` tells whether it depends on u and on v. Returns how much higher its periodic images
/// make its peak.
double set_profile(Laser& laser, const PulseProfile& profile, const std::array<bool, 2>& varies,
                   const Surroundings& box);

/// Of a profile that falls off on all sides, in 3D.
double energy_of(const PulseProfile& profile, double frequency);

/// Throws InputError, naming the angles that would do, unless the carrier repeats with the box.
void require_fitting_tilt(const Laser& laser, const Surroundings& box, int axis);

}  // namespace anechoic::app
