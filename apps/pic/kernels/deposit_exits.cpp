#include <anechoic/apps/pic/kernels/deposit_exits.hpp>
#include <anechoic/apps/pic/kernels/traversal.hpp>

namespace anechoic::pic {
namespace {

template <class Real, Geometry Geom>
struct DepositExits : ParticleStep<Real, Geom> {
  static constexpr int dimensions = dimensions_of<Geom>;
  static constexpr int row_axis = dimensions - 1;

  ExitArrays<Real> sources;
  MeshView<Real> current;
  BinOffsets offsets;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(int n) const {
    if (n < offsets.count() && !this->in_interior(n) && has_left(n)) deposit(n);
  }

  /// Until then its shape reaches only the first cell of a layer, where σ is small.
  KOKKOS_FORCEINLINE_FUNCTION bool has_left(int n) const {
    const Index node = this->node_of(n);
    const Offsets<Real> offset = this->offsets_of(n);
    bool left = false;
    for (int axis = 0; axis < dimensions; ++axis) {
      for (int side = low; side <= high; ++side) {
        left = left || (sources.volume[axis][side] > 0 &&
                        this->boundaries.beyond(axis, side, node[axis], offset[axis]) > 0);
      }
    }
    return left;
  }

  KOKKOS_INLINE_FUNCTION void deposit(int n) const {
    const Real u[3] = {this->particles.u(0, n), this->particles.u(1, n), this->particles.u(2, n)};
    Displacement<Real> by = this->displacement(n, u, 0);
    if (!this->can_move(n, by)) return;
    Real velocity[3]{};
    for (int axis = 0; axis < dimensions; ++axis) {
      this->turn_back(n, axis, by);
      velocity[axis] = by.along[axis] / this->cells_a_step[axis];
    }
    const Segment<Real> segment = this->segment_of(n, by);
    const Index first = segment.first(dimensions);
    const pml::Exit<Real, 4> exit(sources.faces, first, velocity);
    CurrentDeposit<Real, Geom, 4, 1> shares;
    shares.plan(0, current, segment, this->charge_of(n), this->amount, this->boundaries.faces,
                Unchanged{});
    shares.for_each_row(0, this->modes, [&](int c, int x, int line, const Row<Real>& row) {
      spread_row(exit, c, first.moved(0, x).moved(3 - row_axis, line),
                 {row[0], row[1], row[2], row[3]});
    });
  }

  /// A CPU does not inline this, since a shape has dozens of rows.
  ANECHOIC_CALL_ON_CPU void spread_row(const pml::Exit<Real, 4>& exit, int c, const Index& start,
                                       const Four<Real>& row) const {
    const auto add = [&](int axis, FieldKind kind, int component, const Index& p, Real value) {
      const int side = p[axis] < 0 ? low : high;
      Array<Real> array = sources.first[axis][side];
      const bool magnetic = kind == FieldKind::magnetic;
      array.offset += (component + (magnetic ? 3 : 0)) * sources.volume[axis][side];
      // Bθ will be divided by the volume of the node's ring, but lies half a cell further out.
      if (Geom == Geometry::azimuthal_modes && magnetic && axis == 1 && component == 2)
        value *= static_cast<Real>(p[1]) / (static_cast<Real>(p[1]) + Real(0.5));
      Kokkos::atomic_add(&array(p), value);
    };
    ANECHOIC_KEEP_LOOP
    for (int n = 0; n < 4; ++n) {
      if (row[n] == 0) continue;
      const Index p = start.moved(row_axis, n);
      const Real more = exit.spread(c, p, row[n], add);
      if (more != 0)
        Kokkos::atomic_add(
            &current.values[current.template at<row_axis>(p) + c * current.component], more);
    }
  }
};

}  // namespace

template <class Real>
void deposit_exits(const ParticleSweep<Real>& sweep, const ExitArrays<Real>& arrays) {
  const ParticleContainer<Real>& all = sweep.container;
  const std::ptrdiff_t* volumes = &arrays.volume[0][0];
  if (all.bound() == 0 || std::count(volumes, volumes + 6, 0) == 6) return;
  const char* const label = "anechoic::pic::deposit_exits";
  with_geometry(all.bins().geometry, [&](auto geometry) {
    const DepositExits<Real, decltype(geometry)::value> functor{
        {sweep.data}, arrays, sweep.target, all.offsets()};
    if constexpr (kernels::device_shape) {
      kernels::for_each(all.context().execution, label, all.bound(), functor);
    } else {
      in_rounds(all, label, [&](int first, int last) {
        const auto own = functor;
        for (int n = first; n < last; ++n) own(n);
      });
    }
  });
}

template void deposit_exits(const ParticleSweep<float>&, const ExitArrays<float>&);
template void deposit_exits(const ParticleSweep<double>&, const ExitArrays<double>&);

}  // namespace anechoic::pic
