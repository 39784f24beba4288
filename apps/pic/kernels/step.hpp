// The parts of one particle's step: gather, push, move and deposit. The functors of advance.hpp and
// deposit_only.hpp are made of them. Parts that touch no mesh do not branch, so a CPU vectorises
// them.
#pragma once

#include <anechoic/apps/pic/kernels/boundaries.hpp>
#include <anechoic/apps/pic/kernels/deposit.hpp>
#include <anechoic/apps/pic/kernels/ponderomotive.hpp>
#include <anechoic/envelope/ponderomotive.hpp>

namespace anechoic::pic {

/// What a species' step works with, in any geometry. q is its unit charge, and Δ a cell's size.
template <class Real>
struct StepData {
  ParticleArrays<Real> particles;
  MeshView<Real> fields;
  Boundaries<Real> boundaries;
  Real background[6];    ///< Uniform E and B, along x, y and z.
  Real unit_charge;      ///< q
  Real kick;             ///< q Δt/2m
  Real cells_a_step[3];  ///< Δt/Δ. With modes the third is that of r, and in 2D it is Δt.
  Real amount[3];        ///< q Δ/Δt
  Real ratio;            ///< q/m
  Real response;         ///< q²/m
  Real half_step;        ///< Δt/2
  Real inverse_size[3];  ///< 1/Δ
  Pusher pusher;
  bool b_on_nodes;  ///< Whether `fields` has the B across x on the nodes of x.
  int modes;
  std::int64_t window_offset;  ///< The cells that the window has moved before this step.
  int window_step;             ///< The cells that it moves after this step.
};

/// The result of a push.
template <class Real>
struct Pushed {
  Real u[3];            ///< γv, half a step ahead of the position.
  Real remainder[3];    ///< In single precision, what rounding has taken from u.
  Real quiver;          ///< What an envelope adds to γ² at that time.
  Real susceptibility;  ///< The particle's part of χ.
  Real in_fields;       ///< 1, or 0 for a particle that coasts in a layer or is gone.
};

/// `Ponderomotive` tells that an envelope pushes the particles too, and that they deposit χ.
/// Throughout, n is a particle's place in the arrays, and `lane` its place in a batch.
template <class Precision, Geometry Geom, bool Ponderomotive = false>
struct ParticleStep : StepData<Precision> {
  using Real = Precision;
  using Mesh = MeshView<Real>;
  static constexpr bool ponderomotive = Ponderomotive;
  static constexpr Geometry geometry = Geom;
  static constexpr int dimensions = dimensions_of<Geom>;
  static constexpr bool cylindrical = Geom == Geometry::azimuthal_modes;
  /// In single precision a kick can be far below the last digit of a momentum. So the kicks are
  /// summed as Kahan does.
  static constexpr bool compensated = std::is_same_v<Real, float>;
  /// How many components of its mesh a functor deposits on.
  static constexpr int components = Ponderomotive ? 4 : 3;

  KOKKOS_FORCEINLINE_FUNCTION Index node_of(int n) const {
    return this->particles.node_in_box(n, Geom, this->window_offset);
  }

  KOKKOS_FORCEINLINE_FUNCTION Offsets<Real> offsets_of(int n) const {
    const ParticleArrays<Real>& all = this->particles;
    return {{all.offset(0, n), all.offset(1, n), dimensions == 3 ? all.offset(2, n) : 0}};
  }

  KOKKOS_FORCEINLINE_FUNCTION Phasor<Real> azimuth_of(int n) const {
    return cylindrical ? Phasor<Real>{this->particles.azimuth(0, n), this->particles.azimuth(1, n)}
                       : Phasor<Real>{1, 0};
  }

  /// Prepares the gathers, and returns Pushed::in_fields.
  template <int Batch>
  KOKKOS_FORCEINLINE_FUNCTION Real
  locate(int n, FieldGather<Real, Geom, Batch>& gather,
         [[maybe_unused]] PotentialGather<Real, Geom, Batch>& nodes, int lane) const {
    const Index node = node_of(n);
    const Offsets<Real> offset = offsets_of(n);
    Index twice{};
    ANECHOIC_UNROLL
    for (int axis = 0; axis < dimensions; ++axis)
      twice[axis] = 2 * node[axis] + (offset[axis] > 0 ? 1 : 0) - (offset[axis] < 0 ? 1 : 0);
    bool pushed = holds(this->boundaries.pushed, twice);
    pushed &= this->particles.weight(n) != 0;
    // A particle that is gone may lie anywhere, so it reads the fields somewhere safe.
    const Index home = this->boundaries.home.lo;
    const Index safe{pushed ? node[0] : home[0], pushed ? node[1] : home[1],
                     pushed ? node[2] : home[2]};
    gather.locate(lane, this->fields, safe, offset, this->b_on_nodes);
    if constexpr (ponderomotive) nodes.locate(lane, this->fields, safe, offset);
    return pushed ? 1 : 0;
  }

  /// Turns gathered fields to the axes x, y and z, and adds the background.
  KOKKOS_FORCEINLINE_FUNCTION GatheredFields<Real> in_laboratory(int n,
                                                                 GatheredFields<Real> f) const {
    if constexpr (cylindrical) {
      const Phasor<Real> azimuth = azimuth_of(n);
      rotate(f.value[1], f.value[2], azimuth.cos, azimuth.sin);
      rotate(f.value[4], f.value[5], azimuth.cos, azimuth.sin);
    }
    ANECHOIC_UNROLL
    for (int c = 0; c < 6; ++c) f.value[c] += this->background[c];
    return f;
  }

  /// The one caller of a pusher of pusher.hpp. It stores nothing. `with_boris` tells whether the
  /// species has that pusher, and is a constant in a loop that is to be vectorised.
  KOKKOS_FORCEINLINE_FUNCTION Pushed<Real> push(int n, const GatheredFields<Real>& on_mesh,
                                                [[maybe_unused]] const Potential<Real>& potential,
                                                Real in_fields, bool with_boris) const {
    const ParticleArrays<Real>& all = this->particles;
    const Real charge = in_fields * all.charge(n);
    GatheredFields<Real> gathered = in_laboratory(n, on_mesh);
    Real u[3] = {all.u(0, n), all.u(1, n), all.u(2, n)};
    Real remainder[3]{};
    Real quiver = 0;
    Real susceptibility = 0;
    const auto accelerate = [&](Real of_envelope) {
      Real change[3];
      if (with_boris) {
        boris(u, change, gathered, this->kick * charge, of_envelope);
      } else {
        vay_or_higuera_cary(u, change, gathered, this->kick * charge, of_envelope,
                            Real(this->pusher == Pusher::vay));
      }
      if constexpr (compensated) {
        ANECHOIC_UNROLL
        for (int c = 0; c < 3; ++c) {
          const Real owed = change[c] + all.remainder(c, n);
          u[c] = all.u(c, n) + owed;
          remainder[c] = owed - (u[c] - all.u(c, n));
        }
      }
    };

    if constexpr (ponderomotive) {
      envelope::Ponderomotive<Real> force{potential.now, {}, this->ratio * charge, this->half_step};
      ANECHOIC_UNROLL
      for (int axis = 0; axis < dimensions; ++axis)
        force.gradient[axis] = potential.slope[axis] * this->inverse_size[axis];
      if constexpr (cylindrical)
        rotate(force.gradient[1], force.gradient[2], azimuth_of(n).cos, azimuth_of(n).sin);
      const Real gamma = force.gamma(u, gathered.value);
      ANECHOIC_UNROLL
      for (int c = 0; c < 3; ++c) gathered.value[c] += force.as_field(c, gamma);
      accelerate(force.quiver());
      quiver = force.quiver_on_the_way(u, gamma, potential.later);
      susceptibility = this->response * charge * charge * all.weight(n) / gamma;
    } else {
      accelerate(quiver);
    }
    return {{u[0], u[1], u[2]},
            {remainder[0], remainder[1], remainder[2]},
            quiver,
            susceptibility,
            in_fields};
  }

  /// The gather and the push of one particle by itself. `Backwards` takes Φ half a step ago, not
  /// half a step on.
  template <bool Backwards = false>
  KOKKOS_FORCEINLINE_FUNCTION Pushed<Real> gather_and_push(int n) const {
    const bool with_boris = this->pusher == Pusher::boris;
    if constexpr (kernels::device_shape) {
      return gather_and_push_with<Backwards>(n, with_boris);
    } else {
      return with_boris ? gather_and_push_with<Backwards>(n, std::true_type{})
                        : gather_and_push_with<Backwards>(n, std::false_type{});
    }
  }

  /// A CPU does not inline this, and compiles it for each kind of pusher, so that every functor
  /// gets the same rounding from fused operations.
  template <bool Backwards, class Flag>
  ANECHOIC_CALL_ON_CPU Pushed<Real> gather_and_push_with(int n, Flag with_boris) const {
    FieldGather<Real, Geom, 1> gather;
    PotentialGather<Real, Geom, 1> nodes;
    const Real in_fields = locate(n, gather, nodes, 0);
    Potential<Real> potential{};
    if constexpr (ponderomotive) potential = nodes.sum(0, this->fields);
    if constexpr (Backwards) potential.later = 2 * potential.now - potential.later;
    return push(n, gather.sum(0, this->fields, this->modes, azimuth_of(n)), potential, in_fields,
                with_boris);
  }

  KOKKOS_FORCEINLINE_FUNCTION Displacement<Real> displacement(int n, const Real (&u)[3],
                                                              Real quiver) const {
    const ParticleArrays<Real>& all = this->particles;
    const Real radius = cylindrical ? static_cast<Real>(all.node(1, n)) + all.offset(1, n) : 0;
    return displacement_of<Geom>(u, quiver, this->cells_a_step, radius, azimuth_of(n));
  }

  /// The displacement outside a batch. Like gather_and_push(), it is not inlined on a CPU.
  ANECHOIC_CALL_ON_CPU Displacement<Real> displacement_after(int n,
                                                             const Pushed<Real>& pushed) const {
    return displacement(n, pushed.u, pushed.quiver);
  }

  /// False for a particle that is gone, and in fields that are no longer finite. After those the
  /// run stops at its next check.
  KOKKOS_FORCEINLINE_FUNCTION bool can_move(int n, const Displacement<Real>& by) const {
    return this->particles.weight(n) != 0 &&
           std::abs(by.along[0] + by.along[1] + by.along[2]) < HUGE_VALF;
  }

  /// Whether the particle is out of the reach of all walls and layers.
  KOKKOS_FORCEINLINE_FUNCTION bool in_interior(int n) const {
    return holds(this->boundaries.interior, node_of(n));
  }

  /// Boundaries::turn_back() for a particle.
  KOKKOS_FORCEINLINE_FUNCTION int turn_back(int n, int axis, Displacement<Real>& by) const {
    return this->boundaries.turn_back(axis, node_of(n)[axis], offsets_of(n)[axis], by.along[axis]);
  }

  /// A particle's path, whose two ends count from the node where the particle starts.
  KOKKOS_FORCEINLINE_FUNCTION Segment<Real> segment_in_node(int n,
                                                            const Displacement<Real>& by) const {
    Segment<Real> segment{node_of(n),    {},        offsets_of(n), {}, by.along[2],
                          azimuth_of(n), by.azimuth};
    ANECHOIC_UNROLL
    for (int axis = 0; axis < dimensions; ++axis)
      segment.after.at[axis] = segment.before[axis] + by.along[axis];
    return segment;
  }

  /// A particle's path, whose ends each count from their nearest node.
  KOKKOS_FORCEINLINE_FUNCTION Segment<Real> segment_of(int n, const Displacement<Real>& by) const {
    Segment<Real> segment = segment_in_node(n, by);
    Real(&after)[3] = segment.after.at;
    // Round-off must not take a radius below 0.
    if (cylindrical && segment.node[1] == 0 && after[1] < 0) after[1] = 0;
    ANECHOIC_UNROLL
    for (int axis = 0; axis < dimensions; ++axis) {
      segment.jump[axis] = (after[axis] > Real(0.5) ? 1 : 0) - (after[axis] < Real(-0.5) ? 1 : 0);
      after[axis] -= static_cast<Real>(segment.jump[axis]);
    }
    return segment;
  }

  /// The macroparticle's charge, in units of q.
  KOKKOS_FORCEINLINE_FUNCTION Real charge_of(int n) const {
    return this->particles.weight(n) * this->particles.charge(n);
  }

  /// `fade` is that of CurrentDeposit::plan().
  template <class Fade = Unchanged>
  KOKKOS_FORCEINLINE_FUNCTION void deposit_current(const Segment<Real>& segment, Real charge,
                                                   const Mesh& current,
                                                   const Fade& fade = {}) const {
    CurrentDeposit<Real, Geom, 4, 1> deposit;
    deposit.plan(0, current, segment, charge, this->amount, this->boundaries.faces, fade);
    deposit.add(0, current, this->modes);
  }

  /// Where the particle is before it moves.
  KOKKOS_FORCEINLINE_FUNCTION void deposit_susceptibility(int n, const Pushed<Real>& pushed,
                                                          const Mesh& current) const {
    if (pushed.in_fields == 0) return;
    SusceptibilityDeposit<Real, Geom, 1> deposit;
    deposit.plan(0, current, node_of(n), offsets_of(n), pushed.susceptibility);
    deposit.add(0, current);
  }

 private:
  /// Box::contains(), without its branches.
  KOKKOS_FORCEINLINE_FUNCTION static bool holds(const Box& box, const Index& p) {
    bool inside = true;
    ANECHOIC_UNROLL
    for (int axis = 0; axis < dimensions; ++axis) {
      inside &= p[axis] >= box.lo[axis];
      inside &= p[axis] < box.hi[axis];
    }
    return inside;
  }
};

}  // namespace anechoic::pic
