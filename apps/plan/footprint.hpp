// How much memory a deck needs, known before anything is allocated.
#pragma once

#include <anechoic/apps/plan/layer_plan.hpp>
#include <anechoic/core/mpi/communicator.hpp>

namespace anechoic::app {

/// The bytes of all fields and auxiliaries, on all ranks together.
double footprint(const Settings& settings, const LayerPlan& layers);

/// Throws InputError, with the estimate, if the ranks' shares cannot fit. It comes before the
/// layers are tuned, and takes them as the deck gives them. Collective.
void require_memory(const Settings& settings, const mpi::Communicator& ranks);

}  // namespace anechoic::app
