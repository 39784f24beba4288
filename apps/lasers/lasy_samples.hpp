#pragma once

#include <anechoic/apps/lasers/lasy.hpp>

namespace anechoic::app {

/// The file's E, or its iω0 Ã. With `flat`, only the line y = 0. Throws InputError.
Samples samples_of(LasyFile file, bool potential, bool flat);

}  // namespace anechoic::app
