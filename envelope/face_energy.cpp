#include <algorithm>
#include <anechoic/core/detail/yee/energy_balance.hpp>
#include <anechoic/envelope/derived.hpp>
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

  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Index& p) const {
    const Complex<Real> product = Kokkos::conj(a(p)) * a(p.moved(axis, 1));
    sum(p) += of_slope * product.imag() + of_carrier * product.real();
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
void FaceEnergy<Real>::before(const Stage<Real>& stage) {
  for (const auto& sum : sums_.sums()) {
    const double weight = (sum.side == low ? -0.5 : 0.5) * stage.dt;
    stage.schedule.add("anechoic::envelope::flux", sum.field.owned(),
                       Flux<Real>{sum.field.array(), stage.now, sum.axis,
                                  static_cast<Real>(weight / grid_.cell_size[sum.axis]),
                                  static_cast<Real>(sum.axis == 0 ? weight : 0)});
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
