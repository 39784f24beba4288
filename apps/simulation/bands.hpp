// Which waves a deck will send at each face.
#pragma once

#include <anechoic/apps/deck/settings.hpp>
#include <anechoic/pml/tuner.hpp>

namespace anechoic::app {

/// The frequencies of the deck's sources and initial fields, within what the mesh resolves.
Interval maxwell_frequencies(const Settings& settings);

/// The angles at which an echo from this axis's faces could return within the box, unless the deck
/// gives its own.
pml::Band band_at_face(const Settings& settings, const LayerSettings& layers, Interval frequencies,
                       int axis, int side);

}  // namespace anechoic::app
