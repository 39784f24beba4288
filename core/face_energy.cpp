// The leapfrog's energy changes by dt B × (E + E')/2 in a step. The sums take each E with both of
// its B when B is pushed, so they lack the last E's half of that.
#include <anechoic/core/detail/memory/scratch.hpp>
#include <anechoic/core/detail/yee/energy_balance.hpp>
#include <anechoic/core/detail/yee/ndfx_curl.hpp>
#include <anechoic/core/face_energy.hpp>

namespace anechoic {
namespace {

// E on the face's node times B on the half point inside it.
template <class Real>
struct Poynting {
  Array<Real> e;
  Array<Real> b;
  Real weight;
  bool averaged;  ///< With ndfx, the Ex that crosses a side face is its average along x.

  KOKKOS_FORCEINLINE_FUNCTION Real operator()(const Index& p) const {
    return weight *
           (averaged ? detail::average_121(e(p.moved(0, -1)), e(p), e(p.moved(0, 1))) : e(p)) *
           b(p);
  }
};

/// `pair` counts the two sums of a face.
template <class Real>
Poynting<Real> poynting(const Stencil& stencil, const Vector<Real>& e, const Vector<Real>& b,
                        int axis, int side, int pair, double dt) {
  return {e[(axis + 1 + pair) % 3].moved(axis, -side), b[(axis + 2 - pair) % 3],
          static_cast<Real>(((side == low) == (pair == 0) ? -0.5 : 0.5) * dt),
          stencil.kind() == Stencil::ndfx && (axis + 1 + pair) % 3 == 0};
}

template <class Real>
struct AddFlux {
  static constexpr bool merges = true;
  Array<Real> sums[2];
  Poynting<Real> flux[2];

  bool plain() {
    return detail::assume_plain(sums[0], sums[1], flux[0].e, flux[0].b, flux[1].e, flux[1].b);
  }

  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Index& p) const {
    sums[0](p) += flux[0](p);
    sums[1](p) += flux[1](p);
  }
};

template <class Real>
struct RimEnergy {
  Vector<Real> e;
  Vector<Real> b;
  Vector<Real> centred_b;
  Stagger stagger[6];
  Box core[6];
  detail::CellVolume volume;
  int axis;

  KOKKOS_FORCEINLINE_FUNCTION double of(int n, const Index& p, double before, double now) const {
    return detail::in_rim(axis, core[n], p) ? volume(p, stagger[n]) * before * (now - before / 2)
                                            : 0;
  }

  KOKKOS_FORCEINLINE_FUNCTION double component(int c, const Index& p) const {
    return of(c, p, e[c](p), e[c](p)) + of(3 + c, p, b[c](p), centred_b[c](p));
  }

  KOKKOS_FORCEINLINE_FUNCTION double operator()(const Index& p) const {
    return component(0, p) + component(1, p) + component(2, p);
  }
};

}  // namespace

template <class Real>
FaceEnergy<Real>::FaceEnergy(const Domain& domain) : sums_(domain, {1, 0}) {
  const Grid& grid = domain.grid();
  for (int axis = 0; axis < grid.dimensions(); ++axis) {
    const int first = (axis + 1) % 3;
    for (const int side : {low, high}) {
      // At the outer radius Eθ Bx flows through the node's ring, and Ex Bθ through the half
      // point's.
      const int index = side == low ? 0 : grid.cells[axis] - 1;
      sums_.add("flux_1", axis, side, index, grid.stagger(FieldKind::electric, first), side);
      sums_.add("flux_2", axis, side, index, grid.stagger(FieldKind::magnetic, first));
    }
  }
}

template <class Real>
void FaceEnergy<Real>::before_b(const Stage<Real>& stage) {
  const auto& sums = sums_.sums();
  for (std::size_t n = 0; n < sums.size(); n += 2) {
    const auto flux = [&](int pair) {
      return poynting(sums_.domain().stencil(), stage.e, stage.b, sums[n].axis, sums[n].side, pair,
                      stage.dt);
    };
    stage.schedule.add(
        "anechoic::face_energy::poynting", sums[n].field.owned(),
        AddFlux<Real>{{sums[n].field.array(), sums[n + 1].field.array()}, {flux(0), flux(1)}});
  }
}

template <class Real>
template <class Account>
void FaceEnergy<Real>::enter_pending(const Execution& execution, Maxwell<Real>& solver,
                                     Account& account) const {
  const Grid& grid = solver.domain().grid();
  const Vector<Real> e = solver.arrays(FieldKind::electric);
  const Vector<Real> b = solver.arrays(FieldKind::magnetic);
  int count = 0;
  for (const auto& sum : sums_.sums())
    account.enter(sum, poynting(solver.domain().stencil(), e, b, sum.axis, sum.side, count++ % 2,
                                solver.dt()));
  for (const auto& rim : sums_.rims()) {
    const Box& box = rim.first_energy.owned();
    if (box.empty()) continue;
    const detail::Scratch<Real> scratch(box);
    RimEnergy<Real> energy{
        e, b, scratch.on(box, grid.row_axis()), {}, {}, detail::CellVolume(grid), rim.axis};
    solver.centre_b(execution, box, energy.centred_b);
    for (int n = 0; n < 6; ++n) {
      energy.stagger[n] = grid.stagger(n < 3 ? FieldKind::electric : FieldKind::magnetic, n % 3);
      energy.core[n] = sums_.core(energy.stagger[n]);
    }
    account.enter(rim, energy);
  }
}

template <class Real>
void FaceEnergy<Real>::open_balance(const Execution& execution, Maxwell<Real>& solver) {
  detail::BalanceStart<Real> start(execution, sums_);
  enter_pending(execution, solver, start);
}

template <class Real>
ByFace<std::optional<double>> FaceEnergy<Real>::balance(const Execution& execution,
                                                        Maxwell<Real>& solver) {
  detail::BalanceTotals<Real> totals(execution, sums_);
  enter_pending(execution, solver, totals);
  return totals.totals();
}

template class FaceEnergy<float>;
template class FaceEnergy<double>;

}  // namespace anechoic
