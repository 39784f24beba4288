// A CPU's step of some particles. A batch goes through each part in turn, so that the arithmetic of
// the push is vectorised across particles and the stencils along rows.
#pragma once

#include <anechoic/apps/pic/kernels/step.hpp>

namespace anechoic::pic {

template <class AnyStep>
class Batches {
 public:
  using Real = typename AnyStep::Real;

  static void run(const AnyStep& step, const MeshView<Real>& current, int first, int last) {
    if (step.purpose != Purpose::advance) return one_by_one(step, current, first, last);
    // An envelope mostly comes with one mode, and the loops over modes cost registers.
    if constexpr (AnyStep::ponderomotive && AnyStep::cylindrical) {
      if (step.modes == 1) return advance<true>(step, current, first, last);
    }
    advance<false>(step, current, first, last);
  }

 private:
  static constexpr int size = 32;

  template <bool OneMode>
  ANECHOIC_INLINE_CALLS static void advance(const AnyStep& shared, const MeshView<Real>& mesh,
                                            int first, int last) {
    // On the stack, where no store to a particle can alias them.
    const AnyStep step = shared;
    const MeshView<Real> current = mesh;
    const ParticleArrays<Real>& all = step.particles;
    const int modes = OneMode ? 1 : step.modes;
    alignas(64) FieldGather<Real, AnyStep::geometry, size> gather;
    alignas(64) CurrentDeposit<Real, AnyStep::geometry, 3, size> deposit;
    alignas(64) PotentialGather<Real, AnyStep::geometry, size> nodes;
    [[maybe_unused]] alignas(64) SusceptibilityDeposit<Real, AnyStep::geometry, size> response;
    alignas(64) Real gathered[6][size];
    [[maybe_unused]] alignas(64) Real lights[5][size];
    [[maybe_unused]] alignas(64) Real quivers[size];
    alignas(64) Real shares[size];
    alignas(64) Real strides[5][size];
    alignas(64) int planned[size];
    const auto stride_at = [&](int n) {
      return Displacement<Real>{
          {strides[0][n], strides[1][n], strides[2][n]},
          AnyStep::cylindrical ? Phasor<Real>{strides[3][n], strides[4][n]} : Phasor<Real>{}};
    };
    for (; first < last; first += size) {
      const int count = std::min(size, last - first);
      ANECHOIC_VECTOR_LOOP
      for (int n = 0; n < count; ++n) shares[n] = step.locate(first + n, gather, nodes, n);
      if (last - first >= 2 * size) prefetch(all, first + size);
      for (int n = 0; n < count; ++n) {
        const GatheredFields<Real> one =
            gather.sum(n, step.fields, modes, step.azimuth_of(first + n));
        ANECHOIC_UNROLL
        for (int c = 0; c < 6; ++c) gathered[c][n] = one.value[c];
        if constexpr (AnyStep::ponderomotive) {
          const Potential<Real> light = nodes.sum(n, step.fields);
          lights[0][n] = light.now;
          lights[1][n] = light.later;
          ANECHOIC_UNROLL
          for (int c = 0; c < 3; ++c) lights[2 + c][n] = light.slope[c];
        }
      }
      ANECHOIC_VECTOR_LOOP
      for (int n = 0; n < count; ++n) {
        Potential<Real> light{};
        if constexpr (AnyStep::ponderomotive)
          light = {lights[0][n], lights[1][n], {lights[2][n], lights[3][n], lights[4][n]}};
        [[maybe_unused]] const Pushed<Real> pushed =
            step.accelerate(first + n,
                            {{gathered[0][n], gathered[1][n], gathered[2][n], gathered[3][n],
                              gathered[4][n], gathered[5][n]}},
                            light, shares[n], Purpose::advance);
        if constexpr (AnyStep::ponderomotive) {
          step.plan_susceptibility(first + n, pushed.susceptibility, current, response, n);
          quivers[n] = pushed.quiver;
        }
      }
      // In a loop of its own, its roots and divisions need not wait for those above.
      ANECHOIC_VECTOR_LOOP
      for (int n = 0; n < count; ++n) {
        const Real u[3] = {all.u(0, first + n), all.u(1, first + n), all.u(2, first + n)};
        const Displacement<Real> displacement =
            step.displacement_with(first + n, u, AnyStep::ponderomotive ? quivers[n] : 0);
        ANECHOIC_UNROLL
        for (int c = 0; c < 3; ++c) strides[c][n] = displacement.along[c];
        if constexpr (AnyStep::cylindrical) {
          strides[3][n] = displacement.azimuth.cos;
          strides[4][n] = displacement.azimuth.sin;
        }
      }
      ANECHOIC_VECTOR_LOOP
      for (int n = 0; n < count; ++n)
        planned[n] = step.move_within_node(first + n, stride_at(n), current, deposit, n) ? 1 : 0;
      for (int n = 0; n < count; ++n) {
        if constexpr (AnyStep::ponderomotive) {
          if (shares[n] != 0) response.add(n, current);
        }
        if (planned[n] != 0) {
          deposit.add(n, current, modes);
        } else {
          move(shared, first + n, stride_at(n), mesh);
        }
      }
    }
  }

  /// A batch reads each column in a short burst, which a processor does not see coming.
  [[gnu::always_inline]] static void prefetch(const ParticleArrays<Real>& all, int first) {
    const auto fetch = [first](const auto& column) {
      constexpr int a_line = 64 / sizeof(column[0]);
      for (int n = 0; n < size; n += a_line) __builtin_prefetch(&column[first + n]);
    };
    for (int column = 0; column < reals_of(AnyStep::geometry); ++column) fetch(all.reals[column]);
    for (int axis = 0; axis < AnyStep::dimensions; ++axis) fetch(all.integers[2 + axis]);
  }

  ANECHOIC_INLINE_CALLS static void one_by_one(const AnyStep& step, const MeshView<Real>& current,
                                               int first, int last) {
    for (int n = first; n < last; ++n) step(n, current);
  }

  ANECHOIC_INLINE_CALLS static void move(const AnyStep& step, int n,
                                         const Displacement<Real>& displacement,
                                         const MeshView<Real>& current) {
    step.move(n, displacement, current);
  }
};

}  // namespace anechoic::pic
