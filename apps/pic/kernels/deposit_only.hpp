// The functors that deposit, and leave the particles as they are.
#pragma once

#include <anechoic/apps/pic/kernels/step.hpp>

namespace anechoic::pic {

/// The current of the coming step near the faces, before it fades. Layers with α > 0 need it.
template <class Real, Geometry Geom, bool Ponderomotive>
struct DepositUnfaded : ParticleStep<Real, Geom, Ponderomotive> {
  KOKKOS_FORCEINLINE_FUNCTION void operator()(int n, const MeshView<Real>& current) const {
    if (this->in_interior(n)) return;
    Displacement<Real> by = this->displacement_after(n, this->gather_and_push(n));
    if (!this->can_move(n, by)) return;
    ANECHOIC_UNROLL
    for (int axis = 0; axis < dimensions_of<Geom>; ++axis) this->turn_back(n, axis, by);
    this->deposit_current(this->segment_of(n, by), this->charge_of(n), current);
  }
};

/// The current of the last step, for dumps: a straight flight, with data that reverse time.
template <class Real, Geometry Geom, bool Ponderomotive>
struct DepositLastCurrent : ParticleStep<Real, Geom, Ponderomotive> {
  KOKKOS_FORCEINLINE_FUNCTION void operator()(int n, const MeshView<Real>& current) const {
    const Displacement<Real> by =
        this->displacement_after(n, this->template gather_and_push<true>(n));
    if (this->can_move(n, by))
      this->deposit_current(this->segment_of(n, by), this->charge_of(n), current);
  }
};

/// The χ of the coming step, for dumps.
template <class Real, Geometry Geom, bool Ponderomotive>
struct DepositSusceptibility : ParticleStep<Real, Geom, Ponderomotive> {
  KOKKOS_FORCEINLINE_FUNCTION void operator()(int n, const MeshView<Real>& current) const {
    this->deposit_susceptibility(n, this->gather_and_push(n), current);
  }
};

/// ρ, for dumps, Gauss's law and a bunch's own field.
template <class Real, Geometry Geom, bool Ponderomotive>
struct DepositCharge : ParticleStep<Real, Geom, Ponderomotive> {
  static constexpr int components = 1;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(int n, const MeshView<Real>& density) const {
    const ParticleArrays<Real>& all = this->particles;
    if (all.weight(n) == 0) return;
    deposit_charge<Real, Geom>(density, this->node_of(n), this->offsets_of(n), this->azimuth_of(n),
                               this->modes, this->unit_charge * all.charge(n) * all.weight(n),
                               this->boundaries.faces);
  }
};

}  // namespace anechoic::pic
