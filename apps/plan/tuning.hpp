#pragma once

#include <anechoic/apps/plan/layer_plan.hpp>

namespace anechoic::app {

/// The thickest layer that is tried for an echo.
inline constexpr int most_layer_cells = 64;

/// The fewest cells with which "auto" would reflect at most `echo` of all waves of the run, for a
/// layer that now reflects more.
std::optional<int> cells_for_echo(PlannedLayer layer, double echo);

/// Chooses the profiles of one or more layers of a solver, with α and the cells if `settings` leave
/// those open. Throws InputError if the mesh carries none of a face's waves, or no layer meets the
/// echo.
void tune_layers(const std::vector<PlannedLayer*>& layers, const LayerSettings& settings);

}  // namespace anechoic::app
