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
};

/// The spectrum of the sources, with the near fields of those close to the face, in the plasma
/// there.
ByFace<FaceWaves> maxwell_waves(const Settings& settings);

/// Waves around the lasers' frequencies, and at the sides with the beam's spectrum of angles.
ByFace<FaceWaves> envelope_waves(const Settings& settings);

}  // namespace anechoic::app
