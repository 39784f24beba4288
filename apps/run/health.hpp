#pragma once

#include <anechoic/apps/models/model.hpp>

namespace anechoic::app {

/// Searches all state for a value that is not finite. If there is one, all ranks throw
/// std::runtime_error, naming the step, and the field and place or the species.
void require_finite(const Models& models, const Settings& settings, std::int64_t step,
                    const mpi::Communicator& ranks);

}  // namespace anechoic::app
