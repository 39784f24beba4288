// Finds what would spoil a run before it begins, and that only the plan can show.
#pragma once

#include <anechoic/apps/plan/settings.hpp>

namespace anechoic::app {

struct BunchTotals {
  double count;
  double momentum;  ///< The largest |γv| along x.
};

/// Reads a species' whole file, and notes what is amiss at its keys. Throws InputError if it cannot
/// be read, or has no particle in the box.
BunchTotals check_bunch_file(const Entry& entry, const pic::SpeciesSettings& species,
                             const Input& input);

/// Warns of probes that will not read what their user expects. `list` is a sound [[probe]].
void warn_of_probes(const Entry& list, const Settings& settings);

/// These throw InputError for a formula that is not finite where, or when, a run would sample it.
void check_formulas(const Settings& settings);
void check_time_formulas(const Settings& settings);

}  // namespace anechoic::app
