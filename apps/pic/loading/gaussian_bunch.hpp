// A Gaussian bunch with a quiet start.
#pragma once

#include <anechoic/apps/pic/storage/phase.hpp>

namespace anechoic::pic {

/// Visits the particles of a species' `bunch`. Their means and second moments are exactly those
/// asked for, as far as their number allows. Throws std::runtime_error if an energy is too low for
/// its transverse momentum.
void draw_bunch(const SpeciesSettings& species, const PhaseVisitor& visit);

}  // namespace anechoic::pic
