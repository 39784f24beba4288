#pragma once

#include <stdexcept>

namespace anechoic::app {

/// Bad input, found before the first step: exit status 2. The library reports it the same way.
using InputError = std::invalid_argument;

}  // namespace anechoic::app
