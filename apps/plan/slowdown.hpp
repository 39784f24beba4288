// How far light on the mesh falls short of c. In a wakefield that decides the beam's energy, and
// the plasma alone should set it.
#pragma once

#include <anechoic/apps/plan/settings.hpp>

namespace anechoic::app {

/// 1 − v/c of a laser's group velocity in one solver, by cause.
struct Slowdown {
  SolverKind solver;
  double by_mesh;  ///< Negative where the stencil lets light outrun c.
  double by_plasma;
  double density;  ///< The plasma's, as it typically is along the laser's axis.
  /// An envelope's mesh is exact at the carrier, so `by_mesh` is for light that the plasma has
  /// reddened by this share of its frequency, as it may over the run.
  double reddening;
};

/// One for each solver that the laser drives, and whose mesh carries it.
std::vector<Slowdown> slowdowns_of(const Laser& laser, const Settings& settings);

/// Warns where the mesh moves a wake noticeably over the run. `list` is a sound [[laser]].
void warn_of_slow_light(const Entry& list, const Settings& settings);

/// Warns of each beam that Yee's mesh would spoil. `list` is a sound [[species]].
void warn_of_fast_beams(const Entry& list, const Settings& settings);

}  // namespace anechoic::app
