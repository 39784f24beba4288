#pragma once

#include <string>
#include <utility>
#include <vector>

namespace anechoic::app {

/// The version, back end, devices and libraries, as named lines.
std::vector<std::pair<std::string, std::string>> describe_build();

}  // namespace anechoic::app
