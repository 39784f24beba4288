// Gives a laser its profile: where it is, what it holds, and how it goes on beyond the box.
#pragma once

#include <anechoic/apps/lasers/laser.hpp>

namespace anechoic::app {

struct PulseFit {
  /// When the pulse begins and ends on its face, from when its t = 0 is there. None if only its
  /// rays can tell.
  std::optional<Interval> transit;
  double overlap = 1;  ///< How much higher its periodic images make its peak.
};

/// Sets the laser's beam or samples, its extent, band and scales, and its energy and peak before a0
/// scales them. Throws InputError.
PulseFit fit_to_box(Laser& laser, const GivenLaser& given, const Grid& grid, Axes periodic);

/// PulseFit::transit for a Gaussian pulse, of which a plane wave is taken on its axis only.
Interval gaussian_transit(const Laser& laser, const GaussianPulse& pulse, const Grid& grid);

/// The time from the laser's face to its focus.
double flight_from_face(const Laser& laser, const Grid& grid);

}  // namespace anechoic::app
