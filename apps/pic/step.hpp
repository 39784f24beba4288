// One step of one particle: feel the fields, accelerate, move and deposit. Both loop shapes of
// traversal.hpp call these in turn. The parts that do not touch a mesh do not branch either.
#pragma once

#include <anechoic/apps/pic/deposit.hpp>
#include <anechoic/apps/pic/edges.hpp>
#include <anechoic/apps/pic/node_stencil.hpp>
#include <anechoic/envelope/ponderomotive.hpp>

namespace anechoic::pic {

/// Only the first changes the particles. The others just deposit.
enum class Purpose {
  advance,
  /// The current near the faces before it fades, for layers with α > 0.
  before_fading,
  /// A straight flight in no field, back in time.
  free_flight,
  /// χ alone.
  susceptibility
};

/// What a step works with, in any geometry.
template <class Real>
struct StepData {
  Columns<Real> particles;
  MeshView<Real> fields;
  Edges<Real> edges;
  Real background[6];
  Real kick;             ///< q Δt/2m
  Real cells_a_step[3];  ///< Δt/Δ. With modes the third is that of r, and in 2D it is Δt.
  Real amount[3];        ///< q Δ/Δt
  Real ratio;            ///< q/m
  Real response;         ///< q²/m
  Real half_step;        ///< Δt/2
  Real inverse_size[3];  ///< 1/Δ
  int modes;
  std::int64_t shift;  ///< Of the window.
  int next_shift;      ///< How much it moves after this step.
  Purpose purpose;
};

/// A particle's new momentum, and what goes with it.
template <class Real>
struct Pushed {
  Real u[3];
  Real quiver;  ///< What an envelope adds to γ² on the way.
  Real susceptibility;
};

/// `Averaged` tells that an envelope pushes the particles too, and that they deposit χ.
template <class Precision, Geometry Shape, bool Averaged = false>
struct Step : StepData<Precision> {
  using Real = Precision;
  static constexpr bool averaged = Averaged;
  static constexpr Geometry shape = Shape;
  static constexpr int dimensions = dimensions_of<Shape>;
  static constexpr bool cylindrical = Shape == Geometry::azimuthal_modes;

  KOKKOS_FORCEINLINE_FUNCTION Phasor<Real> turn_of(int n) const {
    return cylindrical ? Phasor<Real>{this->particles.turn(0, n), this->particles.turn(1, n)}
                       : Phasor<Real>{1, 0};
  }

  /// Returns 1 for a particle in the fields, and 0 for one that coasts or is gone.
  template <int Batch>
  KOKKOS_FORCEINLINE_FUNCTION Real locate(int n, Gather<Real, Shape, Batch>& gather,
                                          [[maybe_unused]] NodeGather<Real, Shape, Batch>& nodes,
                                          int lane) const {
    const Index node = this->particles.place(n, Shape, this->shift);
    Real offset[3];
    read_offsets(n, offset);
    Index twice{};
    ANECHOIC_UNROLL
    for (int axis = 0; axis < dimensions; ++axis)
      twice[axis] = 2 * node[axis] + (offset[axis] > 0 ? 1 : 0) - (offset[axis] < 0 ? 1 : 0);
    bool pushed = holds(this->edges.pushed, twice);
    pushed &= this->particles.weight(n) != 0;
    gather.locate(lane, this->fields, or_home(pushed, node), offset);
    if constexpr (averaged) nodes.locate(lane, this->fields, or_home(pushed, node), offset);
    return pushed ? 1 : 0;
  }

  /// Along x, y and z, and with the background.
  KOKKOS_FORCEINLINE_FUNCTION Felt<Real> in_laboratory(int n, Felt<Real> felt) const {
    Real(&f)[6] = felt.value;
    if constexpr (cylindrical) {
      const Phasor<Real> turn = turn_of(n);
      rotate(f[1], f[2], turn.cos, turn.sin);
      rotate(f[4], f[5], turn.cos, turn.sin);
    }
    ANECHOIC_UNROLL
    for (int c = 0; c < 6; ++c) f[c] += this->background[c];
    return felt;
  }

  /// `share` is what locate() has returned.
  KOKKOS_FORCEINLINE_FUNCTION Pushed<Real> accelerate(int n, const Felt<Real>& on_mesh,
                                                      [[maybe_unused]] const Light<Real>& light,
                                                      Real share, Purpose why) const {
    const Columns<Real>& all = this->particles;
    const Real charge = share * all.charge(n);
    Felt<Real> felt = in_laboratory(n, on_mesh);
    Real u[3] = {all.u(0, n), all.u(1, n), all.u(2, n)};
    Real quiver = 0;
    Real susceptibility = 0;
    if constexpr (averaged) {
      const bool backwards = why == Purpose::free_flight;
      const envelope::Ponderomotive<Real> force = force_of(n, light, charge, backwards);
      const Real gamma = force.gamma(u, felt.value);
      ANECHOIC_UNROLL
      for (int c = 0; c < 3; ++c) felt.value[c] += force.as_field(c, gamma);
      boris(u, felt, this->kick * charge, force.quiver());
      quiver =
          force.quiver_on_the_way(u, gamma, backwards ? 2 * light.now - light.later : light.later);
      susceptibility = this->response * charge * charge * all.weight(n) / gamma;
    } else {
      boris(u, felt, this->kick * charge, quiver);
    }
    ANECHOIC_UNROLL
    for (int c = 0; c < 3; ++c) {
      if (why == Purpose::advance) all.u(c, n) = u[c];
    }
    return {{u[0], u[1], u[2]}, quiver, susceptibility};
  }

  KOKKOS_FORCEINLINE_FUNCTION Stride<Real> stride_with(int n, const Real (&u)[3],
                                                       Real quiver) const {
    const Columns<Real>& all = this->particles;
    const Real radius = cylindrical ? static_cast<Real>(all.node(1, n)) + all.offset(1, n) : 0;
    return stride_of<Shape>(u, quiver, this->cells_a_step, radius, turn_of(n));
  }

  /// Before the particle moves.
  template <int Batch>
  KOKKOS_FORCEINLINE_FUNCTION void plan_susceptibility(int n, Real susceptibility,
                                                       const MeshView<Real>& current,
                                                       NodeDeposit<Real, Shape, Batch>& deposit,
                                                       int lane) const {
    Real offset[3];
    read_offsets(n, offset);
    deposit.plan(lane, current, this->particles.place(n, Shape, this->shift), offset,
                 susceptibility);
  }

  /// The short way, for a particle that keeps its node far from any edge: moves it, plans its
  /// current and returns true. Any other is left as it is, for move().
  template <int Batch>
  KOKKOS_FORCEINLINE_FUNCTION bool move_within_node(int n, const Stride<Real>& stride,
                                                    const MeshView<Real>& current,
                                                    Deposit<Real, Shape, 3, Batch>& deposit,
                                                    int lane) const {
    Way<Real> way = way_without_jump(n, stride);
    const Real weight = this->particles.weight(n);
    bool stays = holds(this->edges.quiet, way.node);
    stays &= weight != 0;
    if constexpr (cylindrical) stays &= static_cast<Real>(way.node[1]) + way.after[1] >= 0;
    ANECHOIC_UNROLL
    for (int axis = 0; axis < dimensions; ++axis) stays &= std::abs(way.after[axis]) <= Real(0.5);
    const Real charge = weight * this->particles.charge(n);
    const Real amounts[3] = {charge * this->amount[0], charge * this->amount[1],
                             charge * this->amount[2]};
    deposit.plan(lane, current, way, amounts, Unchanged{}, Unchanged{});
    ANECHOIC_UNROLL
    for (int axis = 0; axis < dimensions; ++axis)
      way.after[axis] = stays ? way.after[axis] : way.before[axis];
    way.turn_after = {stays ? way.turn_after.cos : way.turn_before.cos,
                      stays ? way.turn_after.sin : way.turn_before.sin};
    store_offsets(n, way);
    return stays;
  }

  /// All of it, for one particle by itself.
  KOKKOS_FORCEINLINE_FUNCTION void operator()(int n, const MeshView<Real>& current) const {
    if (this->purpose == Purpose::before_fading &&
        holds(this->edges.quiet, this->particles.place(n, Shape, this->shift)))
      return;
    Gather<Real, Shape, 1> gather;
    NodeGather<Real, Shape, 1> nodes;
    const Real share = locate(n, gather, nodes, 0);
    Light<Real> light{};
    if constexpr (averaged) light = nodes.sum(0, this->fields);
    const Pushed<Real> pushed = accelerate(n, gather.sum(0, this->fields, this->modes, turn_of(n)),
                                           light, share, this->purpose);
    if constexpr (averaged) {
      if (share != 0 && (advances() || this->purpose == Purpose::susceptibility)) {
        NodeDeposit<Real, Shape, 1> deposit;
        plan_susceptibility(n, pushed.susceptibility, current, deposit, 0);
        deposit.add(0, current);
      }
      if (this->purpose == Purpose::susceptibility) return;
    }
    move(n, stride_with(n, pushed.u, pushed.quiver), current);
  }

  KOKKOS_FORCEINLINE_FUNCTION void move(int n, Stride<Real> stride,
                                        const MeshView<Real>& current) const {
    const Edges<Real>& edge = this->edges;
    const Real weight = this->particles.weight(n);
    // After fields that are no longer finite, the run stops at its next check.
    if (weight == 0 || !(std::abs(stride.along[0] + stride.along[1] + stride.along[2]) < HUGE_VALF))
      return;
    const Index start = this->particles.place(n, Shape, this->shift);
    const bool quiet = this->purpose == Purpose::free_flight || holds(edge.quiet, start);
    if (!quiet) meet_walls(n, start, stride);
    const Way<Real> way = with_jump(way_without_jump(n, stride));
    if (advances()) arrive(n, way);

    const Real charge = weight * this->particles.charge(n);
    const Real amounts[3] = {charge * this->amount[0], charge * this->amount[1],
                             charge * this->amount[2]};
    Deposit<Real, Shape, 4, 1> deposit;
    deposit.plan(
        0, current, way, amounts, edge.faces, [&](int axis, int first, Passage<Real>& passage) {
          if (!quiet && advances())
            edge.fade(axis, first, std::abs(stride.along[axis]), this->cells_a_step[axis], passage);
        });
    deposit.add(0, current, this->modes);
  }

 private:
  KOKKOS_FORCEINLINE_FUNCTION bool advances() const { return this->purpose == Purpose::advance; }

  KOKKOS_FORCEINLINE_FUNCTION envelope::Ponderomotive<Real> force_of(int n,
                                                                     const Light<Real>& light,
                                                                     Real charge,
                                                                     bool backwards) const {
    envelope::Ponderomotive<Real> force{
        light.now, {}, this->ratio * charge, backwards ? -this->half_step : this->half_step};
    ANECHOIC_UNROLL
    for (int axis = 0; axis < dimensions; ++axis)
      force.gradient[axis] = light.slope[axis] * this->inverse_size[axis];
    if constexpr (cylindrical)
      rotate(force.gradient[1], force.gradient[2], turn_of(n).cos, turn_of(n).sin);
    return force;
  }

  KOKKOS_FORCEINLINE_FUNCTION void arrive(int n, const Way<Real>& way) const {
    store_offsets(n, way);
    Index end{way.node[0] + way.jump[0] - this->next_shift, way.node[1] + way.jump[1],
              way.node[2] + way.jump[2]};
    if (!this->edges.settle(dimensions, n, end)) this->particles.weight(n) = 0;
    end[0] = moved_by(end[0], this->shift + this->next_shift);
    ANECHOIC_UNROLL
    for (int axis = 0; axis < dimensions; ++axis) this->particles.node(axis, n) = end[axis];
  }

  KOKKOS_FORCEINLINE_FUNCTION void read_offsets(int n, Real (&offset)[3]) const {
    ANECHOIC_UNROLL
    for (int axis = 0; axis < 3; ++axis)
      offset[axis] = axis < dimensions ? this->particles.offset(axis, n) : 0;
  }

  /// Box::contains, without its branches.
  KOKKOS_FORCEINLINE_FUNCTION static bool holds(const Box& box, const Index& p) {
    bool inside = true;
    ANECHOIC_UNROLL
    for (int axis = 0; axis < dimensions; ++axis) {
      inside &= p[axis] >= box.lo[axis];
      inside &= p[axis] < box.hi[axis];
    }
    return inside;
  }

  /// A particle that is gone may lie anywhere, so it reads the fields somewhere safe.
  KOKKOS_FORCEINLINE_FUNCTION Index or_home(bool sound, const Index& node) const {
    const Index home = this->edges.home.lo;
    return {sound ? node[0] : home[0], sound ? node[1] : home[1], sound ? node[2] : home[2]};
  }

  KOKKOS_FORCEINLINE_FUNCTION Way<Real> way_without_jump(int n, const Stride<Real>& stride) const {
    Way<Real> way{this->particles.place(n, Shape, this->shift),
                  {},
                  {},
                  {},
                  stride.along[2],
                  turn_of(n),
                  stride.turn};
    read_offsets(n, way.before);
    ANECHOIC_UNROLL
    for (int axis = 0; axis < dimensions; ++axis)
      way.after[axis] = way.before[axis] + stride.along[axis];
    return way;
  }

  KOKKOS_FORCEINLINE_FUNCTION static Way<Real> with_jump(Way<Real> way) {
    // Round-off must not take a radius below 0.
    if (cylindrical && way.node[1] == 0 && way.after[1] < 0) way.after[1] = 0;
    ANECHOIC_UNROLL
    for (int axis = 0; axis < dimensions; ++axis) {
      way.jump[axis] =
          (way.after[axis] > Real(0.5) ? 1 : 0) - (way.after[axis] < Real(-0.5) ? 1 : 0);
      way.after[axis] -= static_cast<Real>(way.jump[axis]);
    }
    return way;
  }

  KOKKOS_FORCEINLINE_FUNCTION void store_offsets(int n, const Way<Real>& way) const {
    ANECHOIC_UNROLL
    for (int axis = 0; axis < dimensions; ++axis) this->particles.offset(axis, n) = way.after[axis];
    if constexpr (cylindrical) {
      this->particles.turn(0, n) = way.turn_after.cos;
      this->particles.turn(1, n) = way.turn_after.sin;
    }
  }

  KOKKOS_FORCEINLINE_FUNCTION void meet_walls(int n, const Index& node,
                                              Stride<Real>& stride) const {
    const Columns<Real>& all = this->particles;
    ANECHOIC_UNROLL
    for (int axis = 0; axis < dimensions; ++axis) {
      const int side =
          this->edges.turn_back(axis, node[axis], all.offset(axis, n), stride.along[axis]);
      if (side < 0 || !advances()) continue;
      Real u[3] = {all.u(0, n), all.u(1, n), all.u(2, n)};
      if (cylindrical && axis == 1) rotate(u[1], u[2], stride.turn.cos, -stride.turn.sin);
      this->edges.rebound(axis, side, u, all.id(n));
      if (cylindrical && axis == 1) rotate(u[1], u[2], stride.turn.cos, stride.turn.sin);
      ANECHOIC_UNROLL
      for (int c = 0; c < 3; ++c) all.u(c, n) = u[c];
    }
  }
};

}  // namespace anechoic::pic
