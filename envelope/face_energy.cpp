#include <algorithm>
#include <anechoic/core/detail/yee/energy_balance.hpp>
#include <anechoic/envelope/derived.hpp>
#include <anechoic/envelope/detail/ndfx_update.hpp>
#include <anechoic/envelope/face_energy.hpp>

namespace anechoic::envelope {
namespace {

template <class Real>
struct Flux {
  static constexpr bool merges = true;
  Array<Real> sum;
  ComplexArray<Real> a;
  int axis;
  Real of_slope;
  Real of_carrier;

  bool plain() { return anechoic::detail::assume_plain(sum, a.re, a.im); }

  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Index& p) const { add(p, a(p.moved(axis, 1))); }
  KOKKOS_FORCEINLINE_FUNCTION void add(const Index& p, const Complex<Real>& next) const {
    const Complex<Real> product = Kokkos::conj(a(p)) * next;
    sum(p) += of_slope * product.imag() + of_carrier * product.real();
  }
};

/// With ndfx the flux through a side face passes through the filter along x.
template <class Real>
struct FilteredFlux {
  static constexpr bool merges = true;

  Flux<Real> flux;
  detail::FilterFactors<Real> filter;

  bool plain() { return flux.plain(); }
  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Index& p) const {
    const Index q = p.moved(flux.axis, 1);
    Complex<Real> next = flux.a(q);
    if (flux.axis > 0) {
      next =
          filter.add_pair(1, flux.a(q.moved(0, -1)), flux.a(q.moved(0, 1)), filter.centre * next);
      next = filter.add_pair(2, flux.a(q.moved(0, -2)), flux.a(q.moved(0, 2)), next);
    }
    flux.add(p, next);
  }
};

template <class Real>
struct RimEnergy {
  Derived<Real> derived;
  anechoic::detail::CellVolume volume;
  Box core;
  int axis;

  KOKKOS_FORCEINLINE_FUNCTION double operator()(const Index& p) const {
    return anechoic::detail::in_rim(axis, core, p) ? volume(p, 0) * derived.energy_density(p) : 0;
  }
};

}  // namespace

template <class Real>
FaceEnergy<Real>::FaceEnergy(const Domain& domain) : grid_(domain.grid()), sums_(domain, {2, 1}) {
  for (int axis = 0; axis < grid_.dimensions(); ++axis) {
    const int last = grid_.cells[axis] - 1;
    sums_.add("flux", axis, low, std::min(1, last), only(axis));
    sums_.add("flux", axis, high, std::max(0, last - 1), only(axis));
  }
}

template <class Real>
void FaceEnergy<Real>::after(const Stage<Real>& stage) {
  for (const auto& sum : sums_.sums()) {
    const char* const label = "anechoic::envelope::flux";
    const double weight = (sum.side == low ? -0.5 : 0.5) * stage.dt;
    const Flux<Real> flux{sum.field.array(), stage.now, sum.axis,
                          static_cast<Real>(weight / grid_.cell_size[sum.axis]),
                          static_cast<Real>(sum.axis == 0 ? weight : 0)};
    if (detail::filters(sums_.domain())) {
      stage.schedule.add(
          label, sum.field.owned(),
          FilteredFlux<Real>{flux, detail::FilterFactors<Real>::make(grid_.cell_size[0])});
    } else {
      stage.schedule.add(label, sum.field.owned(), flux);
    }
  }
}

template <class Real>
template <class Account>
void FaceEnergy<Real>::enter_rims(Solver<Real>& solver, Account& account) const {
  for (const auto& rim : sums_.rims()) {
    account.enter(rim, RimEnergy<Real>{Derived<Real>(solver), anechoic::detail::CellVolume(grid_),
                                       sums_.core(0), rim.axis});
  }
}

template <class Real>
void FaceEnergy<Real>::open_balance(const Execution& execution, Solver<Real>& solver) {
  anechoic::detail::BalanceStart<Real> start(execution, sums_);
  enter_rims(solver, start);
}

template <class Real>
ByFace<std::optional<double>> FaceEnergy<Real>::balance(const Execution& execution,
                                                        Solver<Real>& solver) {
  anechoic::detail::BalanceTotals<Real> totals(execution, sums_);
  for (const auto& sum : sums_.sums()) totals.enter(sum, anechoic::detail::Nothing{});
  enter_rims(solver, totals);
  return totals.totals();
}

template class FaceEnergy<float>;
template class FaceEnergy<double>;

}  // namespace anechoic::envelope
