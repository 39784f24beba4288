#pragma once

#include <anechoic/apps/deck/settings.hpp>

namespace anechoic::app {

/// A function has no text for a restart to compare, so this sums it over points in and round the
/// box.
std::string checksum_of(const Formula& function, const Settings& settings);

}  // namespace anechoic::app
