#pragma once

#include <anechoic/apps/deck/input.hpp>

namespace anechoic::app {

/// A Python function has no text for a restart to compare, so this sums it over points in and round
/// the box.
std::string checksum_of(const Formula& function, const Input& input);

}  // namespace anechoic::app
