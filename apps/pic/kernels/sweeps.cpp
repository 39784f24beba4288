#include <anechoic/apps/pic/kernels/traversal.hpp>

namespace anechoic::pic {
namespace {

template <class Real>
struct LeaveBehind {
  StepData<Real> data;
  BinOffsets offsets;
  Geometry geometry;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(int n) const {
    if (n >= offsets.count() || data.particles.weight(n) == 0) return;
    Index node = data.particles.node_in_box(n, geometry, data.window_offset + data.window_step);
    if (!data.boundaries.settle(1, n, node)) data.particles.weight(n) = 0;
  }
};

struct IdleTeam {
  template <class Team>
  KOKKOS_INLINE_FUNCTION void operator()(const Team& /*team*/) const {}
};

}  // namespace

// Until some team has asked for scratch in device memory, Kokkos allocates 0 bytes at every launch.
void prepare_sweeps(const Execution& execution) {
  if (!kernels::device_shape) return;
  Kokkos::parallel_for(
      "anechoic::pic::prepare_teams",
      Kokkos::TeamPolicy<Execution>(execution, 1, 1).set_scratch_size(1, Kokkos::PerTeam(8)),
      IdleTeam{});
}

template <class Real>
void leave_behind(const ParticleSweep<Real>& sweep) {
  const ParticleContainer<Real>& all = sweep.container;
  kernels::for_each(all.context().execution, "anechoic::pic::leave_behind", all.bound(),
                    LeaveBehind<Real>{sweep.data, all.offsets(), all.bins().geometry});
}

template void leave_behind(const ParticleSweep<float>&);
template void run<Advance, false>(const ParticleSweep<float>&);
template void run<DepositUnfaded, false>(const ParticleSweep<float>&);
template void run<DepositLastCurrent, false>(const ParticleSweep<float>&);
template void run<DepositCharge, false>(const ParticleSweep<float>&);
template void leave_behind(const ParticleSweep<double>&);
template void run<Advance, false>(const ParticleSweep<double>&);
template void run<DepositUnfaded, false>(const ParticleSweep<double>&);
template void run<DepositLastCurrent, false>(const ParticleSweep<double>&);
template void run<DepositCharge, false>(const ParticleSweep<double>&);

}  // namespace anechoic::pic
