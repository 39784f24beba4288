// A host's particles, as its layers know them.
#pragma once

#include <anechoic/core/stencil.hpp>

namespace anechoic::attached {

/// How the host spreads a particle over the mesh.
struct ParticleShape {
  static constexpr int highest_order = 4;
  static constexpr int most_passes = 4;

  int order = 0;   ///< Of its spline: 1 is linear, and 3 cubic. 0 stands for no particles.
  Width filter{};  ///< Passes of the 1-2-1 filter over its current, by axis.
  /// With modes, the volume that its current on the axis is spread over, in πΔr²Δx. A quarter keeps
  /// Gauss's law, and Verboncoeur's correction takes a third.
  double axis_volume = 0.25;

  /// How far from the particle its charge reaches along an axis, in cells and rounded up.
  constexpr int reach(int axis) const { return order / 2 + 1 + filter[axis]; }
};

/// A particle that has left the host's cells. Its vectors are Cartesian (x, y, z), also with modes.
struct Particle {
  std::array<double, 3> position;  ///< At the time of E, in the grid's coordinates.
  std::array<double, 3> momentum;  ///< γv/c
  /// Of the whole macroparticle and times c, in the unit of the host's J times a volume. In 2D it
  /// is per length along z.
  double charge;
};

}  // namespace anechoic::attached
