// One step of one particle: feel the fields, accelerate, move and deposit. Both loop shapes of
// traversal.hpp call these in turn. The parts that do not touch a mesh do not branch either.
#pragma once

#include <anechoic/apps/pic/kernels/boundaries.hpp>
#include <anechoic/apps/pic/kernels/deposit.hpp>
#include <anechoic/apps/pic/kernels/ponderomotive.hpp>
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
  ParticleArrays<Real> particles;
  MeshView<Real> fields;
  Boundaries<Real> boundaries;
  Real background[6];
  Real kick;             ///< q Δt/2m
  Real cells_a_step[3];  ///< Δt/Δ. With modes the third is that of r, and in 2D it is Δt.
  Real amount[3];        ///< q Δ/Δt
  Real ratio;            ///< q/m
  Real response;         ///< q²/m
  Real half_step;        ///< Δt/2
  Real inverse_size[3];  ///< 1/Δ
  int modes;
  std::int64_t window_offset;  ///< Of the window.
  int window_step;             ///< How much it moves after this step.
  Purpose purpose;
};

/// A particle's new momentum, and what goes with it.
template <class Real>
struct Pushed {
  Real u[3];
  Real quiver;  ///< What an envelope adds to γ² on the way.
  Real susceptibility;
};

/// `Ponderomotive` tells that an envelope pushes the particles too, and that they deposit χ.
template <class Precision, Geometry Geom, bool Ponderomotive = false>
struct ParticleStep : StepData<Precision> {
  using Real = Precision;
  static constexpr bool ponderomotive = Ponderomotive;
  static constexpr Geometry geometry = Geom;
  static constexpr int dimensions = dimensions_of<Geom>;
  static constexpr bool cylindrical = Geom == Geometry::azimuthal_modes;

  KOKKOS_FORCEINLINE_FUNCTION Phasor<Real> azimuth_of(int n) const {
    return cylindrical ? Phasor<Real>{this->particles.azimuth(0, n), this->particles.azimuth(1, n)}
                       : Phasor<Real>{1, 0};
  }

  /// Returns 1 for a particle in the fields, and 0 for one that coasts or is gone.
  template <int Batch>
  KOKKOS_FORCEINLINE_FUNCTION Real
  locate(int n, FieldGather<Real, Geom, Batch>& gather,
         [[maybe_unused]] PotentialGather<Real, Geom, Batch>& nodes, int lane) const {
    const Index node = this->particles.place(n, Geom, this->window_offset);
    Real offset[3];
    read_offsets(n, offset);
    Index twice{};
    ANECHOIC_UNROLL
    for (int axis = 0; axis < dimensions; ++axis)
      twice[axis] = 2 * node[axis] + (offset[axis] > 0 ? 1 : 0) - (offset[axis] < 0 ? 1 : 0);
    bool pushed = holds(this->boundaries.pushed, twice);
    pushed &= this->particles.weight(n) != 0;
    gather.locate(lane, this->fields, or_home(pushed, node), offset);
    if constexpr (ponderomotive) nodes.locate(lane, this->fields, or_home(pushed, node), offset);
    return pushed ? 1 : 0;
  }

  /// Along x, y and z, and with the background.
  KOKKOS_FORCEINLINE_FUNCTION GatheredFields<Real> in_laboratory(
      int n, GatheredFields<Real> gathered) const {
    Real(&f)[6] = gathered.value;
    if constexpr (cylindrical) {
      const Phasor<Real> azimuth = azimuth_of(n);
      rotate(f[1], f[2], azimuth.cos, azimuth.sin);
      rotate(f[4], f[5], azimuth.cos, azimuth.sin);
    }
    ANECHOIC_UNROLL
    for (int c = 0; c < 6; ++c) f[c] += this->background[c];
    return gathered;
  }

  /// `share` is what locate() has returned.
  KOKKOS_FORCEINLINE_FUNCTION Pushed<Real> accelerate(
      int n, const GatheredFields<Real>& on_mesh, [[maybe_unused]] const Potential<Real>& potential,
      Real share, Purpose why) const {
    const ParticleArrays<Real>& all = this->particles;
    const Real charge = share * all.charge(n);
    GatheredFields<Real> gathered = in_laboratory(n, on_mesh);
    Real u[3] = {all.u(0, n), all.u(1, n), all.u(2, n)};
    Real quiver = 0;
    Real susceptibility = 0;
    if constexpr (ponderomotive) {
      const bool backwards = why == Purpose::free_flight;
      const envelope::Ponderomotive<Real> force = force_of(n, potential, charge, backwards);
      const Real gamma = force.gamma(u, gathered.value);
      ANECHOIC_UNROLL
      for (int c = 0; c < 3; ++c) gathered.value[c] += force.as_field(c, gamma);
      boris(u, gathered, this->kick * charge, force.quiver());
      quiver = force.quiver_on_the_way(
          u, gamma, backwards ? 2 * potential.now - potential.later : potential.later);
      susceptibility = this->response * charge * charge * all.weight(n) / gamma;
    } else {
      boris(u, gathered, this->kick * charge, quiver);
    }
    ANECHOIC_UNROLL
    for (int c = 0; c < 3; ++c) {
      if (why == Purpose::advance) all.u(c, n) = u[c];
    }
    return {{u[0], u[1], u[2]}, quiver, susceptibility};
  }

  KOKKOS_FORCEINLINE_FUNCTION Displacement<Real> displacement_with(int n, const Real (&u)[3],
                                                                   Real quiver) const {
    const ParticleArrays<Real>& all = this->particles;
    const Real radius = cylindrical ? static_cast<Real>(all.node(1, n)) + all.offset(1, n) : 0;
    return displacement_of<Geom>(u, quiver, this->cells_a_step, radius, azimuth_of(n));
  }

  /// Before the particle moves.
  template <int Batch>
  KOKKOS_FORCEINLINE_FUNCTION void plan_susceptibility(
      int n, Real susceptibility, const MeshView<Real>& current,
      SusceptibilityDeposit<Real, Geom, Batch>& deposit, int lane) const {
    Real offset[3];
    read_offsets(n, offset);
    deposit.plan(lane, current, this->particles.place(n, Geom, this->window_offset), offset,
                 susceptibility);
  }

  /// The short way, for a particle that keeps its node far from any edge: moves it, plans its
  /// current and returns true. Any other is left as it is, for move().
  template <int Batch>
  KOKKOS_FORCEINLINE_FUNCTION bool move_within_node(int n, const Displacement<Real>& displacement,
                                                    const MeshView<Real>& current,
                                                    CurrentDeposit<Real, Geom, 3, Batch>& deposit,
                                                    int lane) const {
    Segment<Real> segment = segment_without_jump(n, displacement);
    const Real weight = this->particles.weight(n);
    bool stays = holds(this->boundaries.quiet, segment.node);
    stays &= weight != 0;
    if constexpr (cylindrical) stays &= static_cast<Real>(segment.node[1]) + segment.after[1] >= 0;
    ANECHOIC_UNROLL
    for (int axis = 0; axis < dimensions; ++axis)
      stays &= std::abs(segment.after[axis]) <= Real(0.5);
    const Real charge = weight * this->particles.charge(n);
    const Real amounts[3] = {charge * this->amount[0], charge * this->amount[1],
                             charge * this->amount[2]};
    deposit.plan(lane, current, segment, amounts, Unchanged{}, Unchanged{});
    ANECHOIC_UNROLL
    for (int axis = 0; axis < dimensions; ++axis)
      segment.after[axis] = stays ? segment.after[axis] : segment.before[axis];
    segment.azimuth_after = {stays ? segment.azimuth_after.cos : segment.azimuth_before.cos,
                             stays ? segment.azimuth_after.sin : segment.azimuth_before.sin};
    store_offsets(n, segment);
    return stays;
  }

  /// All of it, for one particle by itself.
  KOKKOS_FORCEINLINE_FUNCTION void operator()(int n, const MeshView<Real>& current) const {
    if (this->purpose == Purpose::before_fading &&
        holds(this->boundaries.quiet, this->particles.place(n, Geom, this->window_offset)))
      return;
    FieldGather<Real, Geom, 1> gather;
    PotentialGather<Real, Geom, 1> nodes;
    const Real share = locate(n, gather, nodes, 0);
    Potential<Real> potential{};
    if constexpr (ponderomotive) potential = nodes.sum(0, this->fields);
    const Pushed<Real> pushed =
        accelerate(n, gather.sum(0, this->fields, this->modes, azimuth_of(n)), potential, share,
                   this->purpose);
    if constexpr (ponderomotive) {
      if (share != 0 && (advances() || this->purpose == Purpose::susceptibility)) {
        SusceptibilityDeposit<Real, Geom, 1> deposit;
        plan_susceptibility(n, pushed.susceptibility, current, deposit, 0);
        deposit.add(0, current);
      }
      if (this->purpose == Purpose::susceptibility) return;
    }
    move(n, displacement_with(n, pushed.u, pushed.quiver), current);
  }

  KOKKOS_FORCEINLINE_FUNCTION void move(int n, Displacement<Real> displacement,
                                        const MeshView<Real>& current) const {
    const Boundaries<Real>& edge = this->boundaries;
    const Real weight = this->particles.weight(n);
    // After fields that are no longer finite, the run stops at its next check.
    if (weight == 0 || !(std::abs(displacement.along[0] + displacement.along[1] +
                                  displacement.along[2]) < HUGE_VALF))
      return;
    const Index start = this->particles.place(n, Geom, this->window_offset);
    const bool quiet = this->purpose == Purpose::free_flight || holds(edge.quiet, start);
    if (!quiet) meet_walls(n, start, displacement);
    const Segment<Real> segment = with_jump(segment_without_jump(n, displacement));
    if (advances()) arrive(n, segment);

    const Real charge = weight * this->particles.charge(n);
    const Real amounts[3] = {charge * this->amount[0], charge * this->amount[1],
                             charge * this->amount[2]};
    CurrentDeposit<Real, Geom, 4, 1> deposit;
    deposit.plan(0, current, segment, amounts, edge.faces,
                 [&](int axis, int first, EsirkepovWeights<Real>& weights) {
                   if (!quiet && advances())
                     edge.fade(axis, first, std::abs(displacement.along[axis]),
                               this->cells_a_step[axis], weights);
                 });
    deposit.add(0, current, this->modes);
  }

 private:
  KOKKOS_FORCEINLINE_FUNCTION bool advances() const { return this->purpose == Purpose::advance; }

  KOKKOS_FORCEINLINE_FUNCTION envelope::Ponderomotive<Real> force_of(
      int n, const Potential<Real>& potential, Real charge, bool backwards) const {
    envelope::Ponderomotive<Real> force{
        potential.now, {}, this->ratio * charge, backwards ? -this->half_step : this->half_step};
    ANECHOIC_UNROLL
    for (int axis = 0; axis < dimensions; ++axis)
      force.gradient[axis] = potential.slope[axis] * this->inverse_size[axis];
    if constexpr (cylindrical)
      rotate(force.gradient[1], force.gradient[2], azimuth_of(n).cos, azimuth_of(n).sin);
    return force;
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
    const Index home = this->boundaries.home.lo;
    return {sound ? node[0] : home[0], sound ? node[1] : home[1], sound ? node[2] : home[2]};
  }

  KOKKOS_FORCEINLINE_FUNCTION Segment<Real> segment_without_jump(
      int n, const Displacement<Real>& displacement) const {
    Segment<Real> segment{this->particles.place(n, Geom, this->window_offset),
                          {},
                          {},
                          {},
                          displacement.along[2],
                          azimuth_of(n),
                          displacement.azimuth};
    read_offsets(n, segment.before);
    ANECHOIC_UNROLL
    for (int axis = 0; axis < dimensions; ++axis)
      segment.after[axis] = segment.before[axis] + displacement.along[axis];
    return segment;
  }

  KOKKOS_FORCEINLINE_FUNCTION static Segment<Real> with_jump(Segment<Real> segment) {
    // Round-off must not take a radius below 0.
    if (cylindrical && segment.node[1] == 0 && segment.after[1] < 0) segment.after[1] = 0;
    ANECHOIC_UNROLL
    for (int axis = 0; axis < dimensions; ++axis) {
      segment.jump[axis] =
          (segment.after[axis] > Real(0.5) ? 1 : 0) - (segment.after[axis] < Real(-0.5) ? 1 : 0);
      segment.after[axis] -= static_cast<Real>(segment.jump[axis]);
    }
    return segment;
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

  KOKKOS_FORCEINLINE_FUNCTION void meet_walls(int n, const Index& node,
                                              Displacement<Real>& displacement) const {
    const ParticleArrays<Real>& all = this->particles;
    ANECHOIC_UNROLL
    for (int axis = 0; axis < dimensions; ++axis) {
      const int side = this->boundaries.turn_back(axis, node[axis], all.offset(axis, n),
                                                  displacement.along[axis]);
      if (side < 0 || !advances()) continue;
      Real u[3] = {all.u(0, n), all.u(1, n), all.u(2, n)};
      if (cylindrical && axis == 1)
        rotate(u[1], u[2], displacement.azimuth.cos, -displacement.azimuth.sin);
      this->boundaries.rebound(axis, side, u, all.id(n));
      if (cylindrical && axis == 1)
        rotate(u[1], u[2], displacement.azimuth.cos, displacement.azimuth.sin);
      ANECHOIC_UNROLL
      for (int c = 0; c < 3; ++c) all.u(c, n) = u[c];
    }
  }
};

}  // namespace anechoic::pic
