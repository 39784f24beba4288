// Finds what would spoil a run before it begins, and that only the plan can show.
#pragma once

#include <anechoic/apps/plan/settings.hpp>

namespace anechoic::app {

/// Reads a species' whole file, notes what is amiss at its keys, and returns how many particles it
/// holds. Throws InputError if it cannot be read, or has none in the box.
double check_bunch_file(const Entry& entry, const pic::SpeciesSettings& species,
                        const Input& input);

/// Warns of probes that will not read what their user expects. `list` is a sound [[probe]].
void warn_of_probes(const Entry& list, const Settings& settings);

/// These throw InputError for a formula that is not finite where, or when, a run would sample it.
void check_formulas(const Settings& settings);
void check_time_formulas(const Settings& settings);

}  // namespace anechoic::app
