// Reads a bunch from an HDF5 file: openPMD's own layout, that of openPMD-beamphysics, or
// HiPACE++'s.
#pragma once

#include <anechoic/apps/pic/storage/phase.hpp>

namespace anechoic::pic {

/// Visits the living particles of a species' `file`, in normalised units and all at one time.
/// Throws std::runtime_error with what is wrong with the file.
void read_bunch(const SpeciesSettings& species, const app::DeckGrid& grid, const Units& units,
                const PhaseVisitor& visit);

}  // namespace anechoic::pic
