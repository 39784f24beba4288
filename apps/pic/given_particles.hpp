// The particles of a species that is not filled from a density.
#pragma once

#include <anechoic/apps/pic/storage/phase.hpp>

namespace anechoic::pic {

/// Visits those of its `file`, `bunch` or lists. Throws std::runtime_error, naming the cause, for
/// any that cannot be right.
void for_each_given(const SpeciesSettings& species, const app::DeckGrid& grid, const Units& units,
                    const PhaseVisitor& visit);

}  // namespace anechoic::pic
