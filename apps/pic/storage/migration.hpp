// Moves particles between ranks.
#pragma once

#include <anechoic/apps/pic/storage/particle.hpp>

namespace anechoic::pic {

/// Sends particles to the ranks that hold their nodes, one axis after another, and returns those
/// that have come here. They are at most two cells outside this rank's box. Collective.
std::vector<Particle> migrate(std::vector<Particle> leaving, const Domain& domain,
                              std::int64_t window_offset);

}  // namespace anechoic::pic
