// Advance on a CPU. A batch of particles goes through each part of the step in turn, so that the
// push is vectorised across particles, and gather and deposit along the rows of the mesh.
#pragma once

#include <anechoic/apps/pic/kernels/advance.hpp>

namespace anechoic::pic {

template <class Real, Geometry Geom, bool Ponderomotive>
class Batches {
 public:
  using Functor = Advance<Real, Geom, Ponderomotive>;

  /// `OneMode` drops the loops over modes, which cost registers.
  template <bool OneMode>
  ANECHOIC_INLINE_CALLS static void advance(const Functor& shared, const MeshView<Real>& mesh,
                                            int first, int last) {
    // On the stack, where no store to a particle can alias them.
    const Functor step = shared;
    const MeshView<Real> current = mesh;
    const ParticleArrays<Real>& all = step.particles;
    const int modes = OneMode ? 1 : step.modes;
    alignas(64) FieldGather<Real, Geom, size> gather;
    alignas(64) CurrentDeposit<Real, Geom, 3, size> deposit;
    alignas(64) PotentialGather<Real, Geom, size> nodes;
    [[maybe_unused]] alignas(64) SusceptibilityDeposit<Real, Geom, size> response;
    alignas(64) Real f[6][size];                     // E and B
    [[maybe_unused]] alignas(64) Real phi[5][size];  // The members of Potential
    [[maybe_unused]] alignas(64) Real quivers[size];
    alignas(64) Real in_fields[size];
    alignas(64) Real by[5][size];  // The members of Displacement
    alignas(64) int planned[size];
    const auto displacement = [&](int n) {
      return Displacement<Real>{
          {by[0][n], by[1][n], by[2][n]},
          Functor::cylindrical ? Phasor<Real>{by[3][n], by[4][n]} : Phasor<Real>{}};
    };
    for (; first < last; first += size) {
      const int count = std::min(size, last - first);
      ANECHOIC_VECTOR_LOOP
      for (int n = 0; n < count; ++n) in_fields[n] = step.locate(first + n, gather, nodes, n);
      if (last - first >= 2 * size) prefetch(all, first + size);
      for (int n = 0; n < count; ++n) {
        const auto gathered = gather.sum(n, step.fields, modes, step.azimuth_of(first + n));
        ANECHOIC_UNROLL
        for (int c = 0; c < 6; ++c) f[c][n] = gathered.value[c];
        if constexpr (Ponderomotive) {
          const Potential<Real> potential = nodes.sum(n, step.fields);
          phi[0][n] = potential.now;
          phi[1][n] = potential.later;
          ANECHOIC_UNROLL
          for (int c = 0; c < 3; ++c) phi[2 + c][n] = potential.slope[c];
        }
      }
      const auto push_all = [&](auto with_boris) {
        ANECHOIC_VECTOR_LOOP
        for (int n = 0; n < count; ++n) {
          Potential<Real> potential{};
          if constexpr (Ponderomotive)
            potential = {phi[0][n], phi[1][n], {phi[2][n], phi[3][n], phi[4][n]}};
          const Pushed<Real> pushed =
              step.push(first + n, {{f[0][n], f[1][n], f[2][n], f[3][n], f[4][n], f[5][n]}},
                        potential, in_fields[n], with_boris);
          step.store_momentum(first + n, pushed.u, pushed.remainder);
          if constexpr (Ponderomotive) {
            response.plan(n, current, step.node_of(first + n), step.offsets_of(first + n),
                          pushed.susceptibility);
            quivers[n] = pushed.quiver;
          }
        }
      };
      step.pusher == Pusher::boris ? push_all(std::true_type{}) : push_all(std::false_type{});
      // In a loop of its own, the displacement's roots and divisions need not wait for the push's.
      ANECHOIC_VECTOR_LOOP
      for (int n = 0; n < count; ++n) {
        const Real u[3] = {all.u(0, first + n), all.u(1, first + n), all.u(2, first + n)};
        const auto one = step.displacement(first + n, u, Ponderomotive ? quivers[n] : 0);
        ANECHOIC_UNROLL
        for (int c = 0; c < 3; ++c) by[c][n] = one.along[c];
        if constexpr (Functor::cylindrical) {
          by[3][n] = one.azimuth.cos;
          by[4][n] = one.azimuth.sin;
        }
      }
      ANECHOIC_VECTOR_LOOP
      for (int n = 0; n < count; ++n)
        planned[n] = step.move_within_node(first + n, displacement(n), current, deposit, n) ? 1 : 0;
      for (int n = 0; n < count; ++n) {
        if constexpr (Ponderomotive) {
          if (in_fields[n] != 0) response.add(n, current);
        }
        if (planned[n] != 0) {
          deposit.add(n, current, modes);
        } else {
          move(shared, first + n, displacement(n), mesh);
        }
      }
    }
  }

 private:
  static constexpr int size = 32;

  /// A batch reads each array in a short burst, which a processor does not see coming.
  [[gnu::always_inline]] static void prefetch(const ParticleArrays<Real>& all, int first) {
    const auto fetch = [first](const auto& array) {
      constexpr int a_line = 64 / sizeof(array[0]);
      for (int n = 0; n < size; n += a_line) __builtin_prefetch(&array[first + n]);
    };
    for (int slot = 0; slot < offset_slot + Functor::dimensions; ++slot) fetch(all.reals[slot]);
    for (int c = 0; c < 3 && Functor::compensated; ++c) fetch(all.reals[remainder_slot + c]);
    for (int part = 0; part < 2 && Functor::cylindrical; ++part)
      fetch(all.reals[azimuth_slot + part]);
    for (int axis = 0; axis < Functor::dimensions; ++axis) fetch(all.integers[2 + axis]);
  }

  ANECHOIC_INLINE_CALLS static void move(const Functor& step, int n, const Displacement<Real>& by,
                                         const MeshView<Real>& current) {
    step.move(n, by, current);
  }
};

}  // namespace anechoic::pic
