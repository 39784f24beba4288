// TEMPORARY
#pragma once
#include <anechoic/apps/pic/input/species_settings.hpp>
namespace anechoic::pic {
using Population = SpeciesSettings;
}
