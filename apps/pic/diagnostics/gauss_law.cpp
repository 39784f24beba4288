#include <algorithm>
#include <anechoic/apps/pic/diagnostics/gauss_law.hpp>

namespace anechoic::pic {
namespace {

template <class Real>
struct Residual {
  Vector<Real> e;
  Array<Real> charge;
  double inverse_size[3];
  Geometry geometry;

  KOKKOS_FORCEINLINE_FUNCTION double operator()(const Index& p) const {
    const auto difference = [&](int c) {
      return (double{e[c](p)} - e[c](p.moved(c, -1))) * inverse_size[c];
    };
    const double along_x = difference(0) - charge(p);
    if (geometry == Geometry::cartesian_2d) return along_x + difference(1);
    if (geometry == Geometry::cartesian_3d) return along_x + difference(1) + difference(2);
    if (p[1] == 0) return p[2] == 0 ? along_x + 4 * inverse_size[1] * e[1](p) : 0;
    const int mode = (p[2] + 1) / 2;
    const int sign = p[2] == 0 ? 0 : (p[2] % 2 == 1 ? 1 : -1);
    const double round =
        (double{e[1](p)} + e[1](p.moved(1, -1))) / 2 + sign * mode * double{e[2](p.moved(2, sign))};
    return along_x + difference(1) + round * inverse_size[1] / p[1];
  }
};

template <class Real>
Residual<Real> residual_of(const Coupling<Real>& coupling, const Grid& grid) {
  coupling.take_fields();
  const auto& [dx, dy, dz] = grid.cell_size;
  return {coupling.fields().vector(0),
          coupling.charge().array(0),
          {1 / dx, 1 / dy, 1 / dz},
          grid.geometry};
}

template <class Real>
struct NoteResidual {
  Residual<Real> residual;
  Array<Real> initial;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Index& p) const {
    initial(p) = static_cast<Real>(residual(p));
  }
};

template <class Real>
struct ChangeOfResidual {
  Residual<Real> residual;
  Array<Real> initial;

  KOKKOS_FORCEINLINE_FUNCTION kernels::Tally operator()(const Index& p) const {
    return {0, std::abs(residual(p) - initial(p))};
  }
};

}  // namespace

template <class Real>
GaussLaw<Real>::GaussLaw(const Context& context, const Coupling<Real>& coupling)
    : context_(context),
      coupling_(coupling),
      batch_(std::clamp(context.domain.grid().cells[0] / 8, 1, 32)),
      initial_("gauss_residual", context.domain, {context.domain.global()}) {}

template <class Real>
Box GaussLaw<Real>::watched() const {
  const Domain& domain = context_.domain;
  Box nodes = domain.grid().box();
  for (int axis = 0; axis < domain.grid().dimensions(); ++axis) {
    const Boundary start = domain.face(axis, low).boundary;
    nodes.lo[axis] = start == Boundary::periodic || start == Boundary::axis ? 0 : 1;
  }
  if (domain.frame() == Frame::moving) {
    // Particles that are yet to be loaded reach the last node, and smoothing ends at the faces.
    nodes.lo[0] += context_.smoothing[0];
    nodes.hi[0] -=
        1 + context_.smoothing[0] + static_cast<int>(context_.step().window_offset % batch_);
  }
  return nodes;
}

template <class Real>
void GaussLaw<Real>::note_new_nodes() {
  const Grid& grid = context_.domain.grid();
  Box nodes = watched();
  if (context_.step().window_offset > 0)
    nodes = nodes.clipped(0, nodes.hi[0] - batch_, nodes.hi[0]);
  kernels::for_each(context_.execution, "anechoic::pic::note_residual",
                    intersection(nodes, initial_.owned()), grid.row_axis(),
                    NoteResidual<Real>{residual_of(coupling_, grid), initial_.array()});
}

template <class Real>
double GaussLaw<Real>::largest_change() const {
  const Grid& grid = context_.domain.grid();
  kernels::Tallies tallies(context_.execution, 1);
  tallies.add(0, "anechoic::pic::gauss_error", intersection(watched(), initial_.owned()),
              grid.row_axis(),
              ChangeOfResidual<Real>{residual_of(coupling_, grid), initial_.array()});
  return context_.ranks.max(tallies.totals().front().peak);
}

template class GaussLaw<float>;
template class GaussLaw<double>;

}  // namespace anechoic::pic
