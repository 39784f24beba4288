// A beam that runs along a face is more than its plane waves. Once it has spread to the face, its
// echo is an integral over complex wavenumbers k + it, of waves that decay towards the layer. σ
// alone hardly damps those, and a layer that is tuned without them can echo a thousand times more
// than any plane wave does.
#pragma once

#include <anechoic/pml/exposure.hpp>

namespace anechoic::pml {

/// A Gaussian beam beside a face.
struct GrazingBeam {
  double frequency;
  double waist;
  double distance;     ///< From its middle to the face.
  double path;         ///< How far it goes along the face.
  double density = 0;  ///< Of the plasma on the face.
};

/// The beam's decaying waves, each weighted by what a wall would make of it, over the beam's peak.
/// They join its plane waves at the slope distance/path, and stand for all that are more grazing.
std::vector<WeightedWave> decaying_waves(const GrazingBeam& beam);

}  // namespace anechoic::pml
