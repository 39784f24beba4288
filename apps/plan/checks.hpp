// Finds what would spoil a run before it begins, and that only the plan can show.
#pragma once

#include <anechoic/apps/plan/settings.hpp>

namespace anechoic::app {

/// Warns of species that are empty, that their lattice misses, or whose field will be wrong. `list`
/// is a sound [[species]].
void warn_of_species(const Entry& list, const Settings& settings);

/// Warns of probes that will not read what their user expects. `list` is a sound [[probe]].
void warn_of_probes(const Entry& list, const Settings& settings);

/// These throw InputError for a formula that is not finite where, or when, a run would sample it.
void check_formulas(const Settings& settings);
void check_time_formulas(const Settings& settings);

}  // namespace anechoic::app
