#include <anechoic/apps/pic/kernels/sweeps.hpp>
#include <anechoic/apps/pic/kernels/traversal.hpp>

namespace anechoic::pic {
namespace {

template <class Real, Geometry Geom>
struct DepositCharge {
  ParticleArrays<Real> particles;
  BinOffsets offsets;
  MeshView<Real> density;
  std::int64_t window_offset;
  Real charge;
  int modes;
  FaceNodes faces;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(int n) const {
    if (n >= offsets.count() || particles.weight(n) == 0) return;
    const Real offset[3] = {particles.offset(0, n), particles.offset(1, n),
                            dimensions_of<Geom> == 3 ? particles.offset(2, n) : 0};
    const Phasor<Real> azimuth =
        Geom == Geometry::azimuthal_modes
            ? Phasor<Real>{particles.azimuth(0, n), particles.azimuth(1, n)}
            : Phasor<Real>{};
    pic::deposit_charge<Real, Geom>(density, particles.place(n, Geom, window_offset), offset,
                                    azimuth, modes,
                                    charge * particles.charge(n) * particles.weight(n), faces);
  }
};

template <class Real>
struct LeaveBehind {
  ParticleArrays<Real> particles;
  BinOffsets offsets;
  Boundaries<Real> boundaries;
  Geometry geometry;
  std::int64_t window_offset;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(int n) const {
    if (n >= offsets.count() || particles.weight(n) == 0) return;
    Index node = particles.place(n, geometry, window_offset);
    if (!boundaries.settle(1, n, node)) particles.weight(n) = 0;
  }
};

struct IdleTeam {
  template <class Team>
  KOKKOS_INLINE_FUNCTION void operator()(const Team& /*team*/) const {}
};

/// Until some team has asked for scratch in device memory, Kokkos allocates 0 bytes at every
/// launch.
void prepare_teams(const Execution& execution) {
  Kokkos::parallel_for(
      "anechoic::pic::prepare_teams",
      Kokkos::TeamPolicy<Execution>(execution, 1, 1).set_scratch_size(1, Kokkos::PerTeam(8)),
      IdleTeam{});
}

}  // namespace

template <class Real>
Sweeps<Real>::Sweeps(const Domain& domain, double dt, bool ponderomotive)
    : grid_(domain.grid()), ponderomotive_(ponderomotive) {
  if (kernels::device_shape) {
    prepare_teams(Execution{});
  } else {
    rounds_ = plan_rounds(domain, dt, Execution{}.concurrency());
  }
}

template <class Real>
void Sweeps<Real>::step(const Execution& execution, const ParticleContainer<Real>& container,
                        const StepData<Real>& data, const MeshView<Real>& current,
                        int moved_since_sort) const {
  if (container.bound() == 0) return;
  if (ponderomotive_)
    return ponderomotive_step(execution, container, data, current, moved_since_sort);
  step_all<false>(execution, container, data, current, rounds_, moved_since_sort);
}

template <class Real>
void Sweeps<Real>::deposit_charge(const Execution& execution,
                                  const ParticleContainer<Real>& container,
                                  std::int64_t window_offset, double charge, const FaceNodes& faces,
                                  const MeshView<Real>& density) const {
  with_geometry(grid_.geometry, [&](auto geometry) {
    const DepositCharge<Real, decltype(geometry)::value> functor{
        container.arrays(),        container.offsets(), density, window_offset,
        static_cast<Real>(charge), grid_.modes,         faces};
    if constexpr (kernels::device_shape) {
      kernels::for_each(execution, "anechoic::pic::charge", container.bound(), functor);
    } else {
      for_each_run(execution, "anechoic::pic::charge", container.offsets(), rounds_,
                   [&](int first, int last) {
                     const auto own = functor;
                     for (int n = first; n < last; ++n) own(n);
                   });
    }
  });
}

template <class Real>
void Sweeps<Real>::leave_behind(const Execution& execution,
                                const ParticleContainer<Real>& container,
                                const StepData<Real>& data) const {
  kernels::for_each(execution, "anechoic::pic::leave_behind", container.bound(),
                    LeaveBehind<Real>{container.arrays(), container.offsets(), data.boundaries,
                                      grid_.geometry, data.window_offset + data.window_step});
}

template class Sweeps<float>;
template class Sweeps<double>;

}  // namespace anechoic::pic
