#pragma once

#include <string>
#include <utility>
#include <vector>

namespace anechoic::app {

/// Whether halos go to MPI from the device's memory or through the host's, and why.
std::string describe_halo_path();

/// The version, back end, devices and libraries, as named lines.
std::vector<std::pair<std::string, std::string>> describe_build();

}  // namespace anechoic::app
