// What will reach a layer, and how much each wave counts.
#pragma once

#include <anechoic/pml/detail/channel.hpp>
#include <anechoic/pml/reflection.hpp>
#include <vector>

namespace anechoic::pml {

struct WeightedWave {
  Wave wave;
  double weight = 1;
  /// How fast it decays towards the layer. A source's near field is a sum of such waves.
  double decay = 0;
  /// Of the plasma in which it travels, which the layer continues.
  double density = 0;
  /// The Δω of that plasma's collisions in the layer, as in plasma.hpp. They are modelled for a
  /// plasma far below the critical density.
  double spread = 0;
};

/// A layer with the waves that it has to absorb. Waves that the mesh cannot carry are left out.
struct Exposure {
  Layer layer;
  std::vector<detail::Channel> channels;
};

/// A flat layer for Maxwell's equations. am_modes and envelope have their own.
Exposure plane_exposure(const Layer& layer, const std::vector<WeightedWave>& waves);

/// The largest of the reflections times their weights; NaN without any wave.
double weighted_echo(const Exposure& exposure, const Profile& profile);

}  // namespace anechoic::pml
