// A species as users see it: as openPMD particle records, or as plain columns.
#pragma once

#include <anechoic/apps/pic/files/global_offsets.hpp>
#include <anechoic/core/io/openpmd.hpp>
#include <map>

namespace anechoic::pic {

/// Runs a job that writes a species, and adds its name to any error.
void writing_species(const std::string& name, const std::function<void()>& job);

/// Each rank's particles are one patch. Collective.
void write_species(const io::Node& particles, const SpeciesSettings& settings,
                   const ParticleSource& all, const Context& context, io::Convention convention);

/// x, y, z (not in 2D), ux, uy, uz, weight, charge, mass, id and any extra attributes of this
/// rank's particles.
std::map<std::string, std::vector<double>> columns_of(const SpeciesSettings& settings,
                                                      const ParticleSource& all,
                                                      const Context& context);

}  // namespace anechoic::pic
