// How much memory a deck needs, known before anything is allocated.
#pragma once

#include <anechoic/apps/deck/settings.hpp>
#include <anechoic/core/mpi/communicator.hpp>

namespace anechoic::app {

/// The bytes of all fields and auxiliaries, on all ranks together.
double footprint(const Settings& settings);

/// Throws InputError, with the estimate, if the ranks' shares cannot fit. Collective.
void require_memory(const Settings& settings, const mpi::Communicator& ranks);

}  // namespace anechoic::app
