#pragma once

#include <anechoic/pml/detail/channel.hpp>
#include <anechoic/pml/profile.hpp>

namespace anechoic::pml::detail {

/// Lowers the largest echo of the channels by changing every σ of `start`, and never raises it.
Tabulated minimax(const std::vector<Channel>& channels, const Tabulated& start);

}  // namespace anechoic::pml::detail
