// Buneman's wall at r = R: outgoing cylindrical waves, (∂t + ∂r + 1/2R) F = 0.
//
// It is the Silver-Müller wall with a term for the curvature: Bθ = −(Ex + u) and Bx = Eθ − v, where
// ∂t u = Ex/2R and ∂t v = Bx/2R. In this form the wall can store or absorb energy, and never add
// it.
#pragma once

#include <anechoic/core/maxwell.hpp>

namespace anechoic::am_modes::detail {

template <class Real>
struct RememberWall {
  Vector<Real> e;
  Array<Real> u;
  Array<Real> v;
  Real rate;  ///< dt/2R

  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Index& p) const {
    u(p) += rate * e[0](p);
    v(p) += rate / (1 + rate / 2) * (e[2](p) - v(p));
  }
};

template <class Real>
struct CorrectWall {
  Vector<Real> e;
  Array<Real> u;
  Array<Real> v;
  Real weight;  ///< dt over the half cell

  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Index& p) const {
    e[0](p) -= weight * u(p);
    e[2](p) += weight * v(p);
  }
};

template <class Real>
class WallCurvature : public Term<Real> {
 public:
  explicit WallCurvature(const Domain& domain)
      : grid_(domain.grid()),
        nodes_(domain.global().plane(1, grid_.cells[1])),
        u_("buneman_u", domain, {nodes_}),
        v_("buneman_v", domain, {nodes_}) {}

  void after_b(const Stage<Real>& stage) override {
    stage.schedule.add("anechoic::am_modes::buneman_remember", nodes_,
                       RememberWall<Real>{stage.e, u_.array(), v_.array(),
                                          static_cast<Real>(stage.dt / (2 * grid_.length(1)))});
  }

  void after_e(const Stage<Real>& stage) override {
    stage.schedule.add("anechoic::am_modes::buneman_correct", nodes_,
                       CorrectWall<Real>{stage.e, u_.array(), v_.array(),
                                         static_cast<Real>(2 * stage.dt / grid_.cell_size[1])});
  }

  State<Real> state() override { return {&u_, &v_}; }

 private:
  Grid grid_;
  Box nodes_;
  Field<Real> u_;
  Field<Real> v_;
};

}  // namespace anechoic::am_modes::detail
