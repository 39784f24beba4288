// Smoothing is diffusion between nodes, Q += δ(κ δ(Q/V)), which in Cartesian geometry is the 1-2-1
// filter. A flow F along that axis takes F += κ δ(δF/V), and so keeps up with the charge.
#include <anechoic/apps/pic/coupling/densities.hpp>
#include <anechoic/apps/pic/kernels/shape_factors.hpp>

namespace anechoic::pic {
namespace {

/// One pass along one axis. Nothing branches, so that a CPU takes rows in vectors.
template <class Real, int RowAxis, int Axis, int Components, bool Radial>
struct Smooth {
  static constexpr int row_axis = RowAxis;
  Vector<Real, RowAxis> to;
  Vector<Real, RowAxis> from;
  /// The half points that join two inner nodes. A face takes no part, or else a charge that is
  /// dropped there would be missed inside.
  int first;
  int last;

  /// Higher modes diffuse as on a line, which keeps a flow across the axis uniform.
  KOKKOS_FORCEINLINE_FUNCTION static Real volume(const Index& p) {
    const Real ring = ring_volume<Real>(p[1]);
    const Real line = ring < 1 ? Real(0.5) : 1;
    return !Radial ? 1 : (p[2] == 0 ? ring : line);
  }

  KOKKOS_FORCEINLINE_FUNCTION static constexpr bool flows(int c) {
    return Components == 3 && c == Axis;
  }

  KOKKOS_FORCEINLINE_FUNCTION Real level(int c, const Index& p) const {
    return (flows(c) ? from[c](p) - from[c](p.moved(Axis, -1)) : from[c](p)) / volume(p);
  }

  KOKKOS_FORCEINLINE_FUNCTION Real passed(int c, const Index& p) const {
    bool joins = p[Axis] >= first;
    joins &= p[Axis] <= last;
    const Real ring = static_cast<Real>(p[1]) + Real(0.5);
    const Real area = Radial && p[2] == 0 ? ring : 1;
    return (joins ? area / 4 : 0) * (level(c, p.moved(Axis, 1)) - level(c, p));
  }

  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Index& p) const {
    ANECHOIC_UNROLL
    for (int c = 0; c < Components; ++c)
      to[c](p) = from[c](p) + passed(c, p) - (flows(c) ? 0 : passed(c, p.moved(Axis, -1)));
  }
};

template <class Real, int RowAxis, int Components>
struct CopyBack {
  static constexpr int row_axis = RowAxis;
  Vector<Real, RowAxis> to;
  Vector<Real, RowAxis> from;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Index& p) const {
    ANECHOIC_UNROLL
    for (int c = 0; c < Components; ++c) to[c](p) = from[c](p);
  }
};

/// On the axis a scalar has only mode 0, and Jθ only mode 1, whose shape there is half a cell wide.
template <class Real, int Components>
struct OverRings {
  static constexpr bool merges = true;
  static constexpr int row_axis = 1;
  Vector<Real, 1> values;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Index& p) const {
    const Real ring = ring_volume<Real>(p[1]);
    const Real scalar_on_axis = p[2] == 0 ? 1 : 0;
    values[0](p) *= (ring < 1 ? scalar_on_axis : 1) / ring;
    if constexpr (Components == 3) {
      const Real round_on_axis = p[2] == 1 || p[2] == 2 ? 2 : 0;
      values[1](p) /= static_cast<Real>(p[1]) + Real(0.5);
      values[2](p) *= ring < 1 ? round_on_axis : 1;
    }
  }
};

template <int Components, class Real>
Vector<Real> values_of(const ParticleMesh<Real>& mesh) {
  return Components == 3 ? mesh.vector(0) : Vector<Real>{{mesh.array(0)}};
}

template <int Components, class Real>
void smooth(const Vector<Real>& deposit, const Box& box, int axis,
            const ParticleMesh<Real>& spare) {
  const Context& context = spare.context();
  const Grid& grid = context.domain.grid();
  const bool periodic = context.domain.face(axis, low).boundary == Boundary::periodic;
  const bool radial = grid.cylindrical() && axis == 1;
  const int first = periodic ? -1 : (radial ? 0 : 1);
  const int last = grid.cells[axis] - (periodic ? 0 : 2);
  with_row_axis(grid, [&](auto row_axis) {
    constexpr int row = decltype(row_axis)::value;
    const auto from = deposit.template with_unit_axis<row>();
    const auto to = values_of<Components>(spare).template with_unit_axis<row>();
    const auto launch = [&](const auto& functor) {
      kernels::for_each(context.execution, "anechoic::pic::smooth", box, row, functor);
    };
    if (axis == 0) {
      launch(Smooth<Real, row, 0, Components, false>{to, from, first, last});
    } else if (axis == 1 && !radial) {
      launch(Smooth<Real, row, 1, Components, false>{to, from, first, last});
    } else {
      launch(Smooth<Real, row, row, Components, row == 1>{to, from, first, last});
    }
    kernels::for_each(context.execution, "anechoic::pic::smoothed", box, row,
                      CopyBack<Real, row, Components>{from, to});
  });
}

template <int Components, class Real>
void make_density_of(const ParticleMesh<Real>& deposit, const ParticleMesh<Real>& spare) {
  const Context& context = deposit.context();
  const Box& owned = context.domain.owned();
  const Vector<Real> values = values_of<Components>(deposit);
  deposit.sum_ghosts();
  for (int axis = 0; axis < context.domain.grid().dimensions(); ++axis) {
    for (int pass = 0; pass < context.smoothing[axis]; ++pass) {
      deposit.fill_ghosts(axis);
      smooth<Components>(values, owned, axis, spare);
    }
  }
  if (!context.domain.grid().cylindrical()) return;
  kernels::for_each(context.execution, "anechoic::pic::over_rings", owned, 1,
                    OverRings<Real, Components>{values.template with_unit_axis<1>()});
}

}  // namespace

template <class Real>
void make_density(const ParticleMesh<Real>& deposit, const ParticleMesh<Real>& spare) {
  deposit.components() == 1 ? make_density_of<1>(deposit, spare)
                            : make_density_of<3>(deposit, spare);
}

template <class Real>
void smooth_current(const Vector<Real>& current, const Box& box, int axis,
                    const ParticleMesh<Real>& spare) {
  smooth<3>(current, box, axis, spare);
}

template <class Real>
void plan_current_over_rings(Schedule& schedule, const Vector<Real>& current, const Box& box) {
  schedule.add("anechoic::pic::over_rings", box,
               OverRings<Real, 3>{current.template with_unit_axis<1>()});
}

template void make_density(const ParticleMesh<float>&, const ParticleMesh<float>&);
template void smooth_current(const Vector<float>&, const Box&, int, const ParticleMesh<float>&);
template void plan_current_over_rings(Schedule&, const Vector<float>&, const Box&);
template void make_density(const ParticleMesh<double>&, const ParticleMesh<double>&);
template void smooth_current(const Vector<double>&, const Box&, int, const ParticleMesh<double>&);
template void plan_current_over_rings(Schedule&, const Vector<double>&, const Box&);

}  // namespace anechoic::pic
