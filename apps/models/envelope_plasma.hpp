// Electrons that the laser makes heavy: χ = n/√(1 + |Ã|²/2).
#pragma once

#include <anechoic/envelope/solver.hpp>
#include <cmath>

namespace anechoic::app {

template <class Real, int RowAxis>
struct Susceptibility {
  static constexpr int row_axis = RowAxis;
  Array<Real, RowAxis> chi;
  Array<Real, RowAxis> density;
  envelope::ComplexArray<Real, RowAxis> a;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Index& p) const {
    using std::sqrt;
    chi(p) = density(p) / sqrt(1 + envelope::squared_modulus(a(p)) / 2);
  }
};

template <class Real>
class EnvelopePlasma : public envelope::Term<Real> {
 public:
  explicit EnvelopePlasma(const Domain& domain)
      : grid_(domain.grid()), density_("density", domain, {domain.global()}) {}

  Field<Real>& density() { return density_; }

  void before(const envelope::Stage<Real>& stage) override {
    anechoic::detail::with_row_axis(grid_, [&](auto axis) {
      constexpr int row = decltype(axis)::value;
      stage.schedule.add(
          "anechoic::plasma::susceptibility", density_.owned(),
          Susceptibility<Real, row>{stage.susceptibility.template with_unit_axis<row>(),
                                    density_.array().template with_unit_axis<row>(),
                                    stage.now.template with_unit_axis<row>()});
    });
  }

 private:
  Grid grid_;
  Field<Real> density_;
};

}  // namespace anechoic::app
