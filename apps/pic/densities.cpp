// Smoothing is diffusion between nodes, Q += δ(κ δ(Q/V)), which in Cartesian geometry is the 1-2-1
// filter. A flow F along that axis takes F += κ δ(δF/V), and so keeps up with the charge.
#include <anechoic/apps/pic/densities.hpp>

namespace anechoic::pic {
namespace {

template <class Real>
KOKKOS_FORCEINLINE_FUNCTION Real ring_volume(int node) {
  return node > 0 ? static_cast<Real>(node) : Real(0.125);
}

template <class Real>
struct Smooth {
  Array<Real> to;
  Array<Real> from;
  int axis;
  bool flows;
  bool radial;
  /// The half points that join two inner nodes. A face takes no part, or else a charge that is
  /// dropped there would be missed inside.
  int first;
  int last;

  /// Higher modes diffuse as on a line, which keeps a flow across the axis uniform.
  KOKKOS_FORCEINLINE_FUNCTION Real volume(const Index& p) const {
    if (!radial) return 1;
    return p[2] == 0 ? ring_volume<Real>(p[1]) : (p[1] > 0 ? 1 : Real(0.5));
  }

  KOKKOS_FORCEINLINE_FUNCTION Real level(const Index& p) const {
    return (flows ? from(p) - from(p.moved(axis, -1)) : from(p)) / volume(p);
  }

  KOKKOS_FORCEINLINE_FUNCTION Real passed(const Index& p) const {
    const int index = axis == 0 ? p[0] : (axis == 1 ? p[1] : p[2]);
    if (index < first || index > last) return 0;
    const Real area = radial && p[2] == 0 ? static_cast<Real>(p[1]) + Real(0.5) : 1;
    return area / 4 * (level(p.moved(axis, 1)) - level(p));
  }

  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Index& p) const {
    to(p) = from(p) + passed(p) - (flows ? 0 : passed(p.moved(axis, -1)));
  }
};

template <class Real>
struct CopyBack {
  Array<Real> to;
  Array<Real> from;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Index& p) const { to(p) = from(p); }
};

/// On the axis a scalar has only mode 0, and Jθ only mode 1, whose shape there is half a cell wide.
template <class Real>
struct OverRings {
  Vector<Real> values;
  bool current;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Index& p) const {
    values[0](p) *= p[1] > 0 || p[2] == 0 ? 1 / ring_volume<Real>(p[1]) : 0;
    if (!current) return;
    values[1](p) /= static_cast<Real>(p[1]) + Real(0.5);
    if (p[1] == 0) values[2](p) *= p[2] == 1 || p[2] == 2 ? 2 : 0;
  }
};

}  // namespace

template <class Real>
void make_density(const Execution& execution, const Domain& domain, const Mesh<Real>& deposit,
                  const Index& passes, const Mesh<Real>& spare) {
  const Grid& grid = domain.grid();
  const bool current = deposit.components() == 3;
  const auto launch = [&](const char* label, const auto& functor) {
    kernels::for_each(execution, label, domain.owned(), grid.row_axis(), functor);
  };
  deposit.fold_margin(execution);
  for (int axis = 0; axis < grid.dimensions(); ++axis) {
    const Boundary start = domain.face(axis, low).boundary;
    const bool periodic = start == Boundary::periodic;
    for (int pass = 0; pass < passes[axis]; ++pass) {
      deposit.fill_margin(execution, axis);
      for (int c = 0; c < deposit.components(); ++c) {
        launch(
            "anechoic::pic::smooth",
            Smooth<Real>{spare.array(0), deposit.array(c), axis, current && c == axis,
                         start == Boundary::axis, periodic ? -1 : (start == Boundary::axis ? 0 : 1),
                         grid.cells[axis] - (periodic ? 0 : 2)});
        launch("anechoic::pic::smoothed", CopyBack<Real>{deposit.array(c), spare.array(0)});
      }
    }
  }
  if (!grid.cylindrical()) return;
  launch("anechoic::pic::over_rings",
         OverRings<Real>{current ? deposit.vector(0) : Vector<Real>{{deposit.array(0)}}, current});
}

template void make_density(const Execution&, const Domain&, const Mesh<float>&, const Index&,
                           const Mesh<float>&);
template void make_density(const Execution&, const Domain&, const Mesh<double>&, const Index&,
                           const Mesh<double>&);

}  // namespace anechoic::pic
