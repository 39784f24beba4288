// A species as users see it: as openPMD particle records, or as plain columns.
#pragma once

#include <anechoic/apps/pic/lineup.hpp>
#include <anechoic/apps/pic/surroundings.hpp>
#include <anechoic/core/io/openpmd.hpp>
#include <map>

namespace anechoic::pic {

/// Each rank's particles are one patch. Collective.
void write_species(const io::Node& particles, const Population& population, const Source& all,
                   const Surroundings& around, std::int64_t shift, io::Convention convention);

/// x, y, z (not in 2D), ux, uy, uz, weight, charge, mass and id of this rank's particles.
std::map<std::string, std::vector<double>> columns_of(const Population& population,
                                                      const Source& all, const Surroundings& around,
                                                      std::int64_t shift);

}  // namespace anechoic::pic
