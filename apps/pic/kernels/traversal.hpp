// The two loop shapes of a sweep.
//
// A CPU's threads take runs of particles that lie too far apart to meet. A GPU gives a run to a
// team, which sums their current in scratch memory around them, and adds that to the mesh at the
// end.
#pragma once

#include <anechoic/apps/pic/kernels/batches.hpp>
#include <anechoic/apps/pic/kernels/sweeps.hpp>

namespace anechoic::pic {

/// A CPU's thread takes the particles from `first` to before `last`.
template <class Functor, class Real>
ANECHOIC_INLINE_CALLS void take_run(const Functor& functor, const MeshView<Real>& target, int first,
                                    int last) {
  const Functor own = functor;
  for (int n = first; n < last; ++n) own(n, target);
}

template <class Real, Geometry Geom, bool Ponderomotive>
void take_run(const Advance<Real, Geom, Ponderomotive>& functor, const MeshView<Real>& target,
              int first, int last) {
  using Batch = Batches<Real, Geom, Ponderomotive>;
  // An envelope mostly comes with one mode.
  if constexpr (Ponderomotive && Geom == Geometry::azimuthal_modes) {
    if (functor.modes == 1) return Batch::template advance<true>(functor, target, first, last);
  }
  Batch::template advance<false>(functor, target, first, last);
}

template <class AnyStep>
class Teams {
 public:
  using Real = typename AnyStep::Real;

  explicit Teams(const ParticleSweep<Real>& sweep)
      : step_{{sweep.data}},
        current_(sweep.target),
        offsets_(sweep.container.offsets()),
        bound_(sweep.container.bound()),
        bundle_bits_(sweep.container.bins().bundle_bits),
        origin_(sweep.container.bins().home.lo.moved(0, -sweep.container.moved_since_sort())) {
    const int across = (1 << bundle_bits_) + 2 * spare + 1;
    const int lines = AnyStep::dimensions == 3 ? across : current_.box.extent(2);
    constexpr int scratch_bytes = 32 << 10;
    const int fitting =
        scratch_bytes / (components * across * lines * static_cast<int>(sizeof(Real)));
    // With very many modes there is no room, and all goes straight to the mesh.
    const int length = fitting < 8 ? 0 : std::min(fitting, 32);
    extent_ =
        AnyStep::dimensions == 3 ? Index{across, lines, length} : Index{across, length, lines};
  }

  void launch(const Execution& execution) const {
    const int teams = (bound_ + particles_a_team - 1) / particles_a_team;
    const int threads =
        Kokkos::SpaceAccessibility<Kokkos::HostSpace, Memory>::accessible ? 1 : most_threads;
    if (kernels::on_host_reference()) {
      for (int n = 0; n < offsets_.count(); ++n) step_(n, current_);
      return;
    }
    Kokkos::parallel_for(
        "anechoic::pic::step",
        Kokkos::Experimental::require(
            Policy(execution, teams, threads)
                .set_scratch_size(0, Kokkos::PerTeam(scratch_values() * sizeof(Real) + alignment)),
            Kokkos::Experimental::WorkItemProperty::HintLightWeight),
        *this);
  }

  template <class Team>
  KOKKOS_INLINE_FUNCTION void operator()(const Team& team) const {
    [[maybe_unused]] const kernels::InsideKernel inside;
    const int first = team.league_rank() * particles_a_team;
    const int last =
        first + particles_a_team < offsets_.count() ? first + particles_a_team : offsets_.count();
    if (first >= last) return;
    auto* sums =
        static_cast<Real*>(team.team_scratch(0).get_shmem(scratch_values() * sizeof(Real)));
    const Box box = box_around(step_.node_of((first + last) / 2));
    for (int n = team.team_rank(); n < scratch_values(); n += team.team_size()) sums[n] = 0;
    team.team_barrier();
    for (int n = first + team.team_rank(); n < last; n += team.team_size()) {
      const MeshView<Real> into = holds_stencil(box, step_.node_of(n))
                                      ? MeshView<Real>::on(sums, box, row_axis, components)
                                      : current_;
      step_(n, into);
    }
    team.team_barrier();
    add_to_mesh(team, sums, box);
  }

 private:
  static constexpr int row_axis = AnyStep::dimensions - 1;
  static constexpr int components = AnyStep::components;
  static constexpr int particles_a_team = 1024;
  static constexpr int most_threads = 128;
  static constexpr int alignment = 16;
  /// How far a shape reaches below its node in a step.
  static constexpr int spare = 2;
  using Policy = Kokkos::TeamPolicy<Execution, Kokkos::LaunchBounds<most_threads, 1>>;

  KOKKOS_FORCEINLINE_FUNCTION int scratch_values() const {
    return components * extent_[0] * extent_[1] * extent_[2];
  }

  KOKKOS_FORCEINLINE_FUNCTION Box box_around(const Index& node) const {
    Box box{{}, extent_};
    ANECHOIC_UNROLL
    for (int axis = 0; axis < AnyStep::dimensions; ++axis) {
      const int bundle = origin_[axis] + ((node[axis] - origin_[axis]) & -(1 << bundle_bits_));
      box.lo[axis] = axis == row_axis ? node[axis] - extent_[axis] / 2 : bundle - spare;
      box.hi[axis] += box.lo[axis];
    }
    return box;
  }

  KOKKOS_FORCEINLINE_FUNCTION static bool holds_stencil(const Box& box, const Index& node) {
    bool holds = true;
    ANECHOIC_UNROLL
    for (int axis = 0; axis < AnyStep::dimensions; ++axis)
      holds = holds && node[axis] - spare >= box.lo[axis] && node[axis] + spare < box.hi[axis];
    return holds;
  }

  template <class Team>
  KOKKOS_FORCEINLINE_FUNCTION void add_to_mesh(const Team& team, const Real* sums,
                                               const Box& box) const {
    const auto length = static_cast<unsigned>(extent_[row_axis]);
    const auto lines = static_cast<unsigned>(extent_[3 - row_axis]);
    for (int n = team.team_rank(); n < scratch_values(); n += team.team_size()) {
      if (sums[n] == 0) continue;
      const unsigned row = static_cast<unsigned>(n) / length;
      const Index p = box.lo.moved(0, static_cast<int>(row / components / lines))
                          .moved(3 - row_axis, static_cast<int>(row / components % lines))
                          .moved(row_axis, n - static_cast<int>(row * length));
      Kokkos::atomic_add(&current_.values[current_.template at<row_axis>(p) +
                                          static_cast<int>(row % components) * current_.component],
                         sums[n]);
    }
  }

  AnyStep step_;
  MeshView<Real> current_;
  BinOffsets offsets_;
  int bound_;
  int bundle_bits_;
  Index origin_;    ///< The node from which bundles of rows count.
  Index extent_{};  ///< Of a team's box in scratch memory.
};

/// Calls take(first, last) on a CPU's threads for all runs of particles.
template <class Real, class Take>
void in_rounds(const ParticleContainer<Real>& container, const char* label, const Take& take) {
  const BinOffsets at = container.offsets();
  const auto on_threads = [&](std::size_t count, const auto& job) {
    kernels::run_on_threads(container.context().execution, label, static_cast<int>(count), job);
  };
  for (const std::vector<Task>& tasks : container.rounds()) {
    on_threads(tasks.size(), [&](int n) {
      for (const auto& [first, last] : tasks[n]) take(at.starts[first], at.starts[last]);
    });
  }
  if (at.unsorted > 0) on_threads(1, [&](int /*n*/) { take(at.starts[at.bins], at.count()); });
}

template <template <class, Geometry, bool> class Functor, bool Ponderomotive, class Real>
void run(const ParticleSweep<Real>& sweep) {
  if (sweep.container.bound() == 0) return;
  with_geometry(sweep.container.bins().geometry, [&](auto geometry) {
    using Chosen = Functor<Real, decltype(geometry)::value, Ponderomotive>;
    if constexpr (kernels::device_shape) {
      Teams<Chosen>(sweep).launch(sweep.container.context().execution);
    } else {
      const Chosen functor{{sweep.data}};
      in_rounds(sweep.container, "anechoic::pic::step",
                [&](int first, int last) { take_run(functor, sweep.target, first, last); });
    }
  });
}

}  // namespace anechoic::pic
