// The exact reflection of the discrete radial layer.
#pragma once

#include <anechoic/pml/exposure.hpp>

namespace anechoic::am_modes {

/// For each wave, the worst over TM and TE and over the modes that reach the layer as waves.
/// `inner_cells` lie between the axis and the layer.
pml::Echo radial_echo(const pml::Layer& layer, int inner_cells, int modes,
                      std::vector<pml::Wave> waves);

/// The radial layer with its waves, as the tuner takes it.
pml::Exposure radial_exposure(const pml::Layer& layer, int inner_cells, int modes,
                              const std::vector<pml::WeightedWave>& waves);

}  // namespace anechoic::am_modes
