#pragma once

#include <anechoic/apps/plan/layer_plan.hpp>

namespace anechoic::app {

/// Chooses the profiles of one or more layers of a solver, with α and the cells if `settings` leave
/// those open. Throws InputError if the mesh carries none of a face's waves, or no layer meets the
/// echo.
void tune_layers(const std::vector<PlannedLayer*>& layers, const LayerSettings& settings);

}  // namespace anechoic::app
