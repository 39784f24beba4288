// Which waves a deck will send at each face, unless it says so itself.
#pragma once

#include <anechoic/apps/plan/settings.hpp>
#include <anechoic/pml/tuner.hpp>

namespace anechoic::app {

/// The widest angle that the envelope's beams spread at across an axis; 0 for plane waves.
double envelope_divergence(const Settings& settings, int axis);
/// The root-mean-square wavenumber along an axis of the narrowest current or initial field.
double source_wavenumber(const Settings& settings, int axis);
/// The frequencies of the envelope's lasers, and 1 for its initial field.
Interval envelope_carriers(const Settings& settings);

/// The frequencies of the sources and initial fields, at the angles from which an echo could return
/// within the box.
ByFace<pml::Band> maxwell_bands(const Settings& settings);

/// The envelope's bands lie around the carrier: head-on at the ends of x, and at the sides as
/// grazing as the beam's divergence and the length of its path allow.
ByFace<pml::Band> envelope_bands(const Settings& settings);

}  // namespace anechoic::app
