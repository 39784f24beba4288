// What happens to a particle near a face, or near the end of its rank's box.
#pragma once

#include <anechoic/apps/pic/kernels/face_temperatures.hpp>
#include <anechoic/apps/pic/kernels/fading_table.hpp>
#include <anechoic/apps/pic/kernels/maxwell_juettner.hpp>
#include <anechoic/apps/pic/kernels/pusher.hpp>
#include <anechoic/apps/pic/storage/particle.hpp>

namespace anechoic::pic {

template <class Real>
struct Boundaries {
  /// The nodes from which no wall or layer is within reach, and which stay this rank's as the
  /// window moves.
  Box interior;
  Box home;   ///< The nodes whose particles this rank holds.
  Box alive;  ///< A particle beyond these nodes is gone.
  /// Where the fields push, in twice the node plus the offset's sign. In a layer a particle coasts.
  Box pushed;
  Index cells;
  Axes periodic;
  FaceNodes faces;
  Wall walls[3][2];
  FadingRows<Real> fading[3][2];
  FaceTemperature<Real> temperatures[3][2];
  bool relativistic;         ///< If false, thermal walls draw normal momenta.
  std::uint64_t random_key;  ///< Stands for the species and the step.
  /// The first entry counts the particles for other ranks, and the others list them.
  kernels::Span<int> departures;

  /// How many cells a place lies outside a face.
  KOKKOS_FORCEINLINE_FUNCTION Real beyond(int axis, int side, int node, Real offset) const {
    return side == low ? -(static_cast<Real>(node) + offset)
                       : static_cast<Real>(node - cells[axis]) + offset;
  }

  /// Folds a displacement, in cells, back at a wall. Returns the wall's side, or −1.
  KOKKOS_FORCEINLINE_FUNCTION int turn_back(int axis, int node, Real offset,
                                            Real& displacement) const {
    int hit = -1;
    ANECHOIC_UNROLL
    for (int side = low; side <= high; ++side) {
      const Real excess = beyond(axis, side, node, offset + displacement);
      // A particle that a window has left outside stays there.
      if (walls[axis][side] == Wall::open || excess <= 0 ||
          beyond(axis, side, node, offset) > Real(1e-5))
        continue;
      displacement += side == low ? 2 * excess : -2 * excess;
      hit = side;
    }
    return hit;
  }

  /// Gives a particle its momentum after a wall. A thermal wall sends out what would cross it from
  /// a plasma at rest.
  KOKKOS_FORCEINLINE_FUNCTION void rebound(int axis, int side, const Index& node, Real (&u)[3],
                                           std::uint64_t id) const {
    if ((side == low ? walls[axis][low] : walls[axis][high]) == Wall::reflect) {
      u[axis] = -u[axis];
      return;
    }
    Random<Real> random(random_key + axis, id);
    const Real* at = side == low ? temperatures[axis][low].at(axis, node)
                                 : temperatures[axis][high].at(axis, node);
    const Real theta[3] = {at[0], at[1], at[2]};
    draw_thermal_flux(theta, axis, relativistic, random, u);
    if (side == high) u[axis] = -u[axis];
  }

  /// Whether the four points from `first` on reach into a layer.
  KOKKOS_FORCEINLINE_FUNCTION bool in_layer(int axis, int side, int first) const {
    return fading[axis][side].length > 0 && (side == low ? first < 0 : first + 3 >= cells[axis]);
  }

  KOKKOS_FORCEINLINE_FUNCTION void fade(int axis, int first, Real cells_gone, Real cells_a_step,
                                        EsirkepovWeights<Real>& weights) const {
    ANECHOIC_UNROLL
    for (int side = low; side <= high; ++side) {
      // A table is right for both layers of a box so thin that a shape reaches both.
      if (!in_layer(axis, side, first)) continue;
      return fading[axis][side].apply(
          first, walls[axis][side] == Wall::open ? cells_gone / cells_a_step : 0, weights);
    }
  }

  /// For a particle that has arrived at a node: wraps it round, and lists it if it is another
  /// rank's. Returns whether it lives on.
  KOKKOS_FORCEINLINE_FUNCTION bool settle(int dimensions, int number, Index& node) const {
    ANECHOIC_UNROLL
    for (int axis = 0; axis < dimensions; ++axis) {
      if (has(periodic, axis))
        node[axis] += node[axis] < 0 ? cells[axis] : (node[axis] < cells[axis] ? 0 : -cells[axis]);
    }
    if (!alive.contains(node)) return false;
    if (!home.contains(node)) departures[1 + Kokkos::atomic_fetch_add(&departures[0], 1)] = number;
    return true;
  }
};

}  // namespace anechoic::pic
