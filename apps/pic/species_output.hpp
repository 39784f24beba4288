// A species as openPMD particle records.
#pragma once

#include <anechoic/apps/pic/lineup.hpp>
#include <anechoic/apps/pic/surroundings.hpp>
#include <anechoic/core/io/openpmd.hpp>

namespace anechoic::pic {

/// Each rank's particles are one patch. Collective.
void write_species(const io::Node& particles, const Population& population, const Source& all,
                   const Surroundings& around, std::int64_t shift, io::Convention convention);

}  // namespace anechoic::pic
