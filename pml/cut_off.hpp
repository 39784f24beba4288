// Waves on cells so wide that the mesh's cut-off, two cells a wavelength, lies within a band. No
// layer absorbs the waves next to it, and a run that resolves its fields hardly sends them.
#pragma once

#include <anechoic/pml/tuner.hpp>

namespace anechoic::pml {

/// How far a wave's phase turns from cell to cell along the normal. It is π at the cut-off, and NaN
/// beyond.
double phase_per_cell(const Layer& layer, const WeightedWave& wave);

/// Angles that sample a band finely enough for the tuner, as far as the mesh carries a frequency
/// towards the layer in a plasma of this density.
std::vector<double> carried_angles(const Band& band, const Layer& layer, double frequency,
                                   double density = 0);

/// What a field that the mesh resolves may hold at a phase per cell, over its peak: 1 down to nine
/// cells a wavelength, 0.01 at four, and next to nothing at the cut-off.
double resolved_share(double phase);

/// How much of a wave's reflection shows as an echo. It is 1 down to four cells a wavelength;
/// shorter waves crawl and disperse.
double mobility(double phase);

/// Band::weighted_waves() for a layer whose cells may be wider than the `finest` of the mesh. Waves
/// count less where only that layer's axis fails to resolve them.
std::vector<WeightedWave> resolved_waves(const Band& band, const Layer& layer, double finest);

}  // namespace anechoic::pml
