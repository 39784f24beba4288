// Electrons as a cold, linear fluid: ∂t J = n E, with n in critical densities.
#pragma once

#include <anechoic/core/current.hpp>

namespace anechoic::app {

template <class Real, int RowAxis>
struct Accelerate {
  static constexpr bool merges = true;
  static constexpr int row_axis = RowAxis;
  Array<Real, RowAxis> current;
  Array<Real, RowAxis> density;
  Array<Real, RowAxis> e;
  Real dt;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Index& p) const {
    current(p) += dt * density(p) * e(p);
  }
};

/// It fills the physical cells and their surface, and starts at rest.
template <class Real>
class ColdPlasma : public Term<Real> {
 public:
  explicit ColdPlasma(const Domain& domain) : grid_(domain.grid()) {
    for (int c = 0; c < 3; ++c) {
      const Box box =
          intersection(grid_.closed_box(grid_.stagger(FieldKind::electric, c)), domain.global());
      Support support{box};
      support.stagger = grid_.stagger(FieldKind::electric, c);
      current_.emplace_back(std::string("plasma_J") + grid_.axis_name(c), domain, support);
      density_.emplace_back("density", domain,
                            Support{grid_.cylindrical() ? box.plane(2, 0) : box});
    }
  }

  /// At the positions of one component of E. All modes share it.
  Field<Real>& density(int component) { return density_[component]; }

  void start(const Stage<Real>& stage) override { after_b(stage); }

  void after_b(const Stage<Real>& stage) override {
    detail::with_row_axis(grid_, [&](auto axis) {
      constexpr int row = decltype(axis)::value;
      for (int c = 0; c < 3; ++c) {
        const Array<Real> density =
            grid_.cylindrical() ? density_[c].array().repeated(2) : density_[c].array();
        stage.schedule.add("anechoic::plasma::accelerate", current_[c].owned(),
                           Accelerate<Real, row>{current_[c].array().template with_unit_axis<row>(),
                                                 density.template with_unit_axis<row>(),
                                                 stage.e[c].template with_unit_axis<row>(),
                                                 static_cast<Real>(stage.dt)});
      }
    });
  }

  void after_e(const Stage<Real>& stage) override {
    for (int c = 0; c < 3; ++c)
      plan_current(stage, grid_, c, current_[c].array(), current_[c].owned(), 1);
  }

  State<Real> state() override { return {&current_[0], &current_[1], &current_[2]}; }

 private:
  Grid grid_;
  std::vector<Field<Real>> current_;
  std::vector<Field<Real>> density_;
};

}  // namespace anechoic::app
