// The waves that a deck will send at each face, each with its weight.
#pragma once

#include <anechoic/apps/plan/settings.hpp>
#include <anechoic/pml/tuner.hpp>
#include <cmath>

namespace anechoic::app {

struct FaceWaves {
  pml::Band band;  ///< Where the waves count most.
  std::vector<pml::WeightedWave> waves;
  /// Fields that stay. Only a layer with α > 0 can hold them.
  std::vector<pml::WeightedWave> lasting{};
  double source_distance = HUGE_VAL;  ///< From the face to the nearest current.
  /// What the run sends, if the layer is tuned for other waves: for a band that the deck names, or
  /// for a window without a stop, whose true path the tuner may not know.
  std::vector<pml::WeightedWave> sent{};
  bool outruns_tuning = false;  ///< Whether that path is longer than the tuner counts on.
  /// The error from the part of a laser that the face cuts off. No layer mends it.
  double clipped = 0;
  double kappa_per_sigma = 0;  ///< Above 0 where a real stretch is of use, and does no harm.
};

/// The spectrum of the sources, with the near fields of those close to the face, in the plasma
/// there.
ByFace<FaceWaves> maxwell_waves(const Settings& settings);

/// Waves around the lasers' frequencies, and at the sides with the beam's spectrum of angles.
ByFace<FaceWaves> envelope_waves(const Settings& settings);

}  // namespace anechoic::app
