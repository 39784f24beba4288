// The coefficients of the uniaxial update, for each field and each kind of push.
#pragma once

#include <anechoic/pml/detail/make_medium.hpp>
#include <anechoic/pml/detail/uniaxial_update.hpp>
#include <array>
#include <functional>

namespace anechoic::pml::detail {

template <class Curl>
class UniaxialTables {
 public:
  using Real = typename Curl::Value;
  using ByComponent = std::array<Coefficients<Real>, 3>;

  /// The stretch's α is not read.
  UniaxialTables(const Domain& domain, double dt, const StretchField& stretch) {
    for (int a = 0; a < 3; ++a) {
      const auto tables = [&](FieldKind kind, double before, double after) {
        return tabulate(domain, stretch, kind, a, before, after);
      };
      e_[a] = tables(FieldKind::electric, dt / 2, dt / 2);
      b_[static_cast<int>(Push::whole)][a] = tables(FieldKind::magnetic, dt / 2, dt / 2);
      // An explicit and an implicit Euler half step add up to the trapezoidal whole.
      b_[static_cast<int>(Push::first_half)][a] = tables(FieldKind::magnetic, dt / 2, 0);
      b_[static_cast<int>(Push::second_half)][a] = tables(FieldKind::magnetic, 0, dt / 2);
    }
  }

  void copy_to(Coefficients<Real> (&to)[3], FieldKind kind, Push push) const {
    for (int a = 0; a < 3; ++a)
      to[a] = (kind == FieldKind::electric ? e_ : b_[static_cast<int>(push)])[a];
  }

 private:
  /// `before` and `after` are the times for which σ acts on the old and on the new value.
  Coefficients<Real> tabulate(const Domain& domain, const StretchField& stretch, FieldKind kind,
                              int a, double before, double after) {
    const auto line = [&](int direction, const auto& coefficient) {
      const int axis = Curl::axis_of(direction);
      const bool staggered = has(domain.grid().stagger(kind, a), axis);
      // Zeros hold tangential E at zero on the conductor behind a low layer.
      const bool conducts =
          kind == FieldKind::electric && !staggered && domain.face(axis, low).layer_cells > 0;
      return memory_.add("anechoic::pml::coefficients", domain.owned(), axis, [&](int index) {
        if (conducts && index == domain.global().lo[axis]) return 0.0;
        const Stretch s = stretch(direction, index + (staggered ? 0.5 : 0.0));
        return coefficient(s.kappa + s.sigma * after, s.kappa - s.sigma * before);
      });
    };
    const auto decay = [](double plus, double minus) { return minus / plus; };
    const auto gain = [](double plus, double /*minus*/) { return 1 / plus; };
    const int b = (a + 1) % 3;
    const int c = (a + 2) % 3;
    return {line(b, decay),
            line(b, gain),
            line(c, decay),
            line(c, gain),
            line(a, [](double plus, double /*minus*/) { return plus; }),
            line(a, [](double /*plus*/, double minus) { return minus; })};
  }

  anechoic::detail::Tables<Real> memory_;
  ByComponent e_{};
  std::array<ByComponent, 3> b_{};
};

}  // namespace anechoic::pml::detail
