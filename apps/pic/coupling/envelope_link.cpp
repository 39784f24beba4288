#include <anechoic/apps/pic/coupling/envelope_link.hpp>
#include <anechoic/apps/pic/kernels/ponderomotive.hpp>
#include <anechoic/envelope/ponderomotive.hpp>

namespace anechoic::pic {
namespace {

template <class Real, int RowAxis, bool Ionises>
struct TakePotential {
  static constexpr int row_axis = RowAxis;
  Vector<Real, RowAxis> to;
  envelope::ComplexArray<Real, RowAxis> now;
  envelope::ComplexArray<Real, RowAxis> before;
  Real inverse_dt;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Index& p) const {
    using envelope::squared_modulus;
    const envelope::Complex<Real> a = now(p);
    const envelope::Complex<Real> b = before(p);
    to[0](p) = squared_modulus(a) / 2;
    to[1](p) = (3 * squared_modulus(a) - squared_modulus(b)) / 4;
    if constexpr (Ionises)
      to[2](p) = squared_modulus(inverse_dt * (b - a) + Real(0.5) * envelope::times_i(a + b));
  }
};

/// The faces of one axis that this rank holds. Kernels take both, from the plane at index 0.
struct Ends {
  Ends(const Domain& domain, int along) : axis(along), cells(domain.grid().cells[along]) {
    for (const int side : {low, high}) {
      boundary[side] = domain.face(axis, side).boundary;
      held[side] = domain.neighbour(axis, side) == Domain::no_neighbour;
    }
  }

  bool any() const { return held[low] || held[high]; }
  KOKKOS_FORCEINLINE_FUNCTION Index at(const Index& p, int side, int inwards) const {
    return p.moved(axis, side == low ? inwards : cells - inwards);
  }

  int axis;
  int cells;
  Boundary boundary[2]{};
  bool held[2]{};
};

/// A layer's face lacks a laser that is injected there, so its node is extrapolated too.
template <class Real>
struct ExtendPotential {
  Vector<Real> potential;
  int components;
  Ends ends;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Index& p) const {
    ANECHOIC_UNROLL
    for (int n = 0; n < 6; ++n) {
      const int side = n / 3;
      if (!ends.held[side] || n % 3 >= components) continue;
      const auto f = [&](int inwards) -> Real& {
        return potential[n % 3](ends.at(p, side, inwards));
      };
      const bool layer = ends.boundary[side] == Boundary::layer;
      if (ends.boundary[side] != Boundary::axis) f(0) = layer ? 2 * f(1) - f(2) : 0;
      f(-1) = layer ? 2 * f(0) - f(1) : f(1);
    }
  }
};

/// The particles end at a face and their plasma does not, so the face acts as a mirror.
template <class Real>
struct MirrorDeposit {
  Array<Real> deposit;
  Ends ends;
  Real beyond_over_inside;  ///< The ratio of the volumes of the nodes beside the high face.

  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Index& p) const {
    ANECHOIC_UNROLL
    for (int side = low; side <= high; ++side) {
      if (!ends.held[side] || ends.boundary[side] == Boundary::axis) continue;
      deposit(ends.at(p, side, 0)) *= 2;
      deposit(ends.at(p, side, 1)) +=
          deposit(ends.at(p, side, -1)) / (side == high ? beyond_over_inside : 1);
    }
  }
};

template <class Real>
struct OverVolume {
  static constexpr int row_axis = 1;
  Array<Real, 1> deposit;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Index& p) const {
    deposit(p) /= ring_volume<Real>(p[1]);
  }
};

template <class Real>
Box face_of(const ParticleMesh<Real>& mesh, const Grid& grid, int axis) {
  const Box& all = mesh.view().box;
  return (grid.dimensions() == 2 ? all.plane(2, 0) : all).spanning(axis, 0, 1);
}

template <class Real>
Vector<Real> potential_of(const ParticleMesh<Real>& fields) {
  return {{fields.array(potential_now), fields.array(potential_later),
           fields.array(fields.components() - 1)}};
}

}  // namespace

template <class Real>
void EnvelopeLink<Real>::take_potential() const {
  const Grid& grid = solver_.domain().grid();
  const auto launch = [&](auto row, auto ionises) {
    constexpr int axis = decltype(row)::value;
    kernels::for_each(execution_, "anechoic::pic::take_potential",
                      intersection(solver_.domain().owned(), grid.box()), axis,
                      TakePotential<Real, axis, decltype(ionises)::value>{
                          potential_of(fields_).template with_unit_axis<axis>(),
                          solver_.current().array().template with_unit_axis<axis>(),
                          solver_.previous().array().template with_unit_axis<axis>(),
                          static_cast<Real>(1 / solver_.dt())});
  };
  with_row_axis(grid, [&](auto row) {
    fields_.components() > envelope_e_squared ? launch(row, std::true_type{})
                                              : launch(row, std::false_type{});
  });
}

template <class Real>
void EnvelopeLink<Real>::extend_potential(int axis) const {
  const Grid& grid = solver_.domain().grid();
  const Ends ends(solver_.domain(), axis);
  if (!ends.any()) return;
  kernels::for_each(
      execution_, "anechoic::pic::extend_potential", face_of(fields_, grid, axis), grid.row_axis(),
      ExtendPotential<Real>{potential_of(fields_), fields_.components() - potential_now, ends});
}

template <class Real>
void EnvelopeLink<Real>::give_susceptibility() const {
  const Domain& domain = solver_.domain();
  const Grid& grid = domain.grid();
  const Array<Real> deposit = current_.array(susceptibility_component);
  for (int axis = 0; axis < grid.dimensions(); ++axis) {
    const Ends ends(domain, axis);
    if (!ends.any()) continue;
    const bool radial = grid.cylindrical() && axis == 1;
    kernels::for_each(
        execution_, "anechoic::pic::mirror_susceptibility", face_of(current_, grid, axis),
        grid.row_axis(),
        MirrorDeposit<Real>{
            deposit, ends,
            radial ? ring_volume<Real>(ends.cells + 1) / ring_volume<Real>(ends.cells - 1) : 1});
  }
  if (grid.cylindrical()) {
    kernels::for_each(execution_, "anechoic::pic::over_volume",
                      intersection(domain.owned(), grid.closed_box(0)), 1,
                      OverVolume<Real>{deposit.template with_unit_axis<1>()});
  }
  envelope::set_susceptibility(execution_, solver_, deposit);
}

template class EnvelopeLink<float>;
template class EnvelopeLink<double>;

}  // namespace anechoic::pic
