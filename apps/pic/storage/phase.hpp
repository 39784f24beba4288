// Particles that are given one by one: by a file, by a deck's lists, or as a Gaussian bunch.
#pragma once

#include <anechoic/apps/pic/storage/particle.hpp>

namespace anechoic::pic {

struct Phase {
  std::array<double, 3> position;  ///< In the laboratory.
  std::array<double, 3> momentum;  ///< γv
  double number;                   ///< The real particles, in normalised units; in 2D per length.
  double charge;                   ///< Of one of them, in elementary charges.
};

/// Is given each particle in turn, with its row, which becomes its id.
using PhaseVisitor = std::function<void(std::uint64_t, const Phase&)>;

/// The particle with this phase, or none if that lies outside the physical cells.
inline std::optional<Particle> particle_at(const Phase& phase, const Grid& grid, Axes periodic) {
  Particle p{{},
             {},
             {1, 0},
             {phase.momentum[0], phase.momentum[1], phase.momentum[2]},
             phase.number / volume_of_weight(grid),
             0};
  p[charge_slot] = phase.charge;
  std::array<double, 3> x = phase.position;
  if (grid.cylindrical()) {
    x[1] = std::hypot(x[1], x[2]);
    for (int part = 0; part < 2 && x[1] > 0; ++part)
      p.azimuth[part] = phase.position[1 + part] / x[1];
  }
  for (int axis = 0; axis < grid.dimensions(); ++axis) {
    const double place = (x[axis] - grid.origin[axis]) / grid.cell_size[axis];
    if (place < -1e-6 || place > grid.cells[axis] + 1e-6) return {};
    p.node[axis] = static_cast<int>(std::lround(place));
    p.offset[axis] = place - p.node[axis];
    if (has(periodic, axis)) p.node[axis] %= grid.cells[axis];
  }
  return p;
}

}  // namespace anechoic::pic
