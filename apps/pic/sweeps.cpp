#include <anechoic/apps/pic/sweeps.hpp>
#include <anechoic/apps/pic/traversal.hpp>

namespace anechoic::pic {
namespace {

template <class Real, Geometry Shape>
struct DepositCharge {
  Columns<Real> particles;
  Census census;
  MeshView<Real> density;
  std::int64_t shift;
  Real charge;
  int modes;
  FaceNodes faces;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(int n) const {
    if (n >= census.count() || particles.weight(n) == 0) return;
    const Real offset[3] = {particles.offset(0, n), particles.offset(1, n),
                            dimensions_of<Shape> == 3 ? particles.offset(2, n) : 0};
    const Phasor<Real> turn = Shape == Geometry::azimuthal_modes
                                  ? Phasor<Real>{particles.turn(0, n), particles.turn(1, n)}
                                  : Phasor<Real>{};
    pic::deposit_charge<Real, Shape>(density, particles.place(n, Shape, shift), offset, turn, modes,
                                     charge * particles.charge(n) * particles.weight(n), faces);
  }
};

template <class Real>
struct LeaveBehind {
  Columns<Real> particles;
  Census census;
  Edges<Real> edges;
  Geometry geometry;
  std::int64_t shift;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(int n) const {
    if (n >= census.count() || particles.weight(n) == 0) return;
    Index node = particles.place(n, geometry, shift);
    if (!edges.settle(1, n, node)) particles.weight(n) = 0;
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
Sweeps<Real>::Sweeps(const Domain& domain, double dt, bool averaged)
    : grid_(domain.grid()), averaged_(averaged) {
  if (kernels::device_shape) {
    prepare_teams(Execution{});
  } else {
    rounds_ = plan_rounds(domain, dt, Execution{}.concurrency());
  }
}

template <class Real>
void Sweeps<Real>::step(const Execution& execution, const Store<Real>& store,
                        const StepData<Real>& data, const MeshView<Real>& current,
                        int shifts_since_sort) const {
  if (store.bound() == 0) return;
  if (averaged_) return averaged_step(execution, store, data, current, shifts_since_sort);
  step_all<false>(execution, store, data, current, rounds_, shifts_since_sort);
}

template <class Real>
void Sweeps<Real>::deposit_charge(const Execution& execution, const Store<Real>& store,
                                  std::int64_t shift, double charge, const FaceNodes& faces,
                                  const MeshView<Real>& density) const {
  with_geometry(grid_.geometry, [&](auto geometry) {
    const DepositCharge<Real, decltype(geometry)::value> functor{
        store.columns(),           store.census(), density, shift,
        static_cast<Real>(charge), grid_.modes,    faces};
    if constexpr (kernels::device_shape) {
      kernels::for_each(execution, "anechoic::pic::charge", store.bound(), functor);
    } else {
      for_each_run(execution, "anechoic::pic::charge", store.census(), rounds_,
                   [&](int first, int last) {
                     const auto own = functor;
                     for (int n = first; n < last; ++n) own(n);
                   });
    }
  });
}

template <class Real>
void Sweeps<Real>::leave_behind(const Execution& execution, const Store<Real>& store,
                                const StepData<Real>& data) const {
  kernels::for_each(execution, "anechoic::pic::leave_behind", store.bound(),
                    LeaveBehind<Real>{store.columns(), store.census(), data.edges, grid_.geometry,
                                      data.shift + data.next_shift});
}

template class Sweeps<float>;
template class Sweeps<double>;

}  // namespace anechoic::pic
