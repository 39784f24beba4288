// The one functor that changes particles: it pushes and moves them, and deposits their J and χ.
#pragma once

#include <anechoic/apps/pic/kernels/step.hpp>

namespace anechoic::pic {

template <class Real, Geometry Geom, bool Ponderomotive>
struct Advance : ParticleStep<Real, Geom, Ponderomotive> {
  static constexpr int dimensions = dimensions_of<Geom>;
  static constexpr bool cylindrical = Geom == Geometry::azimuthal_modes;

  /// A GPU's thread calls this. A CPU takes Batches through the same parts.
  KOKKOS_FORCEINLINE_FUNCTION void operator()(int n, const MeshView<Real>& current) const {
    const Pushed<Real> pushed = this->gather_and_push(n);
    store_momentum(n, pushed.u, pushed.remainder);
    if constexpr (Ponderomotive) this->deposit_susceptibility(n, pushed, current);
    move(n, this->displacement(n, pushed.u, pushed.quiver), current);
  }

  KOKKOS_FORCEINLINE_FUNCTION void store_momentum(
      int n, const Real (&u)[3], [[maybe_unused]] const Real (&remainder)[3]) const {
    ANECHOIC_UNROLL
    for (int c = 0; c < 3; ++c) {
      this->particles.u(c, n) = u[c];
      if constexpr (Advance::compensated) this->particles.remainder(c, n) = remainder[c];
    }
  }

  /// Moves any particle, and deposits its current, which fades in a layer.
  KOKKOS_FORCEINLINE_FUNCTION void move(int n, Displacement<Real> by,
                                        const MeshView<Real>& current) const {
    if (this->particles.weight(n) == 0) return;
    // A particle that is not finite stands still, so that the window still leaves it behind.
    if (!this->can_move(n, by)) by = {{}, this->azimuth_of(n)};
    const bool near_face = !this->in_interior(n);
    if (near_face) meet_walls(n, by);
    const Segment<Real> segment = this->segment_of(n, by);
    const Real charge = this->charge_of(n);
    arrive(n, segment);
    this->deposit_current(segment, charge, current, [&](int axis, int first, auto& weights) {
      if (near_face)
        this->boundaries.fade(axis, first, std::abs(by.along[axis]), this->cells_a_step[axis],
                              weights);
    });
  }

  /// Without a branch, moves a particle that keeps its node in the interior, plans its current and
  /// returns true. Any other is left as it is, for move().
  template <int Batch>
  KOKKOS_FORCEINLINE_FUNCTION bool move_within_node(int n, const Displacement<Real>& by,
                                                    const MeshView<Real>& current,
                                                    CurrentDeposit<Real, Geom, 3, Batch>& deposit,
                                                    int lane) const {
    Segment<Real> segment = this->segment_in_node(n, by);
    Real(&after)[3] = segment.after.at;
    bool stays = this->in_interior(n);
    stays &= this->particles.weight(n) != 0;
    if constexpr (cylindrical) stays &= static_cast<Real>(segment.node[1]) + after[1] >= 0;
    ANECHOIC_UNROLL
    for (int axis = 0; axis < dimensions; ++axis) stays &= std::abs(after[axis]) <= Real(0.5);
    deposit.plan(lane, current, segment, this->charge_of(n), this->amount, Unchanged{},
                 Unchanged{});
    ANECHOIC_UNROLL
    for (int axis = 0; axis < dimensions; ++axis)
      after[axis] = stays ? after[axis] : segment.before[axis];
    segment.azimuth_after = {stays ? segment.azimuth_after.cos : segment.azimuth_before.cos,
                             stays ? segment.azimuth_after.sin : segment.azimuth_before.sin};
    store_offsets(n, segment);
    return stays;
  }

 private:
  KOKKOS_FORCEINLINE_FUNCTION void meet_walls(int n, Displacement<Real>& by) const {
    const ParticleArrays<Real>& all = this->particles;
    ANECHOIC_UNROLL
    for (int axis = 0; axis < dimensions; ++axis) {
      const int side = this->turn_back(n, axis, by);
      if (side < 0) continue;
      Real u[3] = {all.u(0, n), all.u(1, n), all.u(2, n)};
      if (cylindrical && axis == 1) rotate(u[1], u[2], by.azimuth.cos, -by.azimuth.sin);
      this->boundaries.rebound(axis, side, this->node_of(n), u, all.id(n));
      if (cylindrical && axis == 1) rotate(u[1], u[2], by.azimuth.cos, by.azimuth.sin);
      const Real no_remainder[3]{};
      store_momentum(n, u, no_remainder);
    }
  }

  KOKKOS_FORCEINLINE_FUNCTION void arrive(int n, const Segment<Real>& segment) const {
    store_offsets(n, segment);
    Index end{segment.node[0] + segment.jump[0] - this->window_step,
              segment.node[1] + segment.jump[1], segment.node[2] + segment.jump[2]};
    if (!this->boundaries.settle(dimensions, n, end)) this->particles.weight(n) = 0;
    end[0] = moved_by(end[0], this->window_offset + this->window_step);
    ANECHOIC_UNROLL
    for (int axis = 0; axis < dimensions; ++axis) this->particles.node(axis, n) = end[axis];
  }

  KOKKOS_FORCEINLINE_FUNCTION void store_offsets(int n, const Segment<Real>& segment) const {
    ANECHOIC_UNROLL
    for (int axis = 0; axis < dimensions; ++axis)
      this->particles.offset(axis, n) = segment.after[axis];
    if constexpr (cylindrical) {
      this->particles.azimuth(0, n) = segment.azimuth_after.cos;
      this->particles.azimuth(1, n) = segment.azimuth_after.sin;
    }
  }
};

}  // namespace anechoic::pic
