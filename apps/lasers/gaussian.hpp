// A focused Gaussian pulse.
#pragma once

#include <anechoic/apps/lasers/beam.hpp>

namespace anechoic::app {

struct GaussianPulse {
  double a0;
  double frequency;
  double waist;      ///< Where the field falls to 1/e; infinite for a plane wave.
  double duration;   ///< FWHM of the intensity.
  double peak_time;  ///< When the peak passes the focus.
  double phase;
  Point focus;
  Point direction;
  Point across;  ///< A unit vector at right angles to `direction`; in 2D it lies in the plane.
  VectorSignal polarization;
  bool two_dimensional;
};

std::unique_ptr<Beam> make_beam(const GaussianPulse& pulse, const MeshWave& wave);

}  // namespace anechoic::app
