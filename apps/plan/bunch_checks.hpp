// Holds a file of particles against its species and the box.
#pragma once

#include <anechoic/apps/deck/input.hpp>

namespace anechoic::app {

/// Reads the whole file, notes what is amiss at the species' keys, and returns its particles'
/// number.
double check_bunch_file(const Entry& entry, const pic::SpeciesSettings& species,
                        const Input& input);

}  // namespace anechoic::app
