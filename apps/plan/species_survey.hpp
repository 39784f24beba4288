// What a species will be like once it is loaded, found without loading it.
#pragma once

#include <anechoic/apps/plan/settings.hpp>

namespace anechoic::app {

struct SpeciesSurvey {
  SpeciesTotals totals;
  /// The macroparticles up to the end of each run of `cells_a_run` planes along x.
  std::vector<double> counts{0};
  int cells_a_run = 1;

  /// The macroparticles in the planes before this one.
  double count_before(double plane) const;
};

/// Samples a species' formulas where its lattice lies, in the first `planes` planes of cells along
/// x. On a large grid it follows lines along each axis in turn. Throws InputError for a momentum or
/// a temperature that cannot be, unless that is beyond the first `checked_planes`.
SpeciesSurvey survey_lattice(const pic::SpeciesSettings& species, const DeckGrid& grid, int planes,
                             int checked_planes);

/// How many times the density's integral a lattice loads. It is 1 unless the species is only a few
/// sites across.
double share_loaded(const pic::SpeciesSettings& species, const SpeciesTotals& totals,
                    const DeckGrid& grid, int planes);

/// Goes through a species' file, bunch or lists, and notes at `key` what lies outside the box.
/// Throws InputError if they cannot be right, or none is inside.
SpeciesSurvey survey_given(const Entry& key, const pic::SpeciesSettings& species,
                           const Input& input);

}  // namespace anechoic::app
