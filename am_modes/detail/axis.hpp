// The components that lie on r = 0, where a field must have one value whatever θ.
#pragma once

#include <anechoic/am_modes/detail/mode_curl.hpp>

namespace anechoic::am_modes::detail {

// Only mode 0 of an axial component survives there, and only mode 1 of a transverse one, with
// Eθ = ∂θ Er and Br = −∂θ Bθ. Those two serve output and particles; the curl never sees them. Both
// sources are even in r, so their values at Δr/2 are right to second order.
template <class Real>
struct ElectricOnAxis {
  static constexpr bool merges = true;
  Vector<Real> e;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Index& p) const {
    if (p[2] > 0) e[0](p) = 0;
    e[2](p) = p[2] <= 2 ? along_theta<Real>(e[1], p) : 0;
  }
};

template <class Real>
struct MagneticOnAxis {
  static constexpr bool merges = true;
  Vector<Real> b;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Index& p) const {
    b[1](p) = ModeCurl<Real>::radial_b_on_axis(b[2], p);
  }
};

template <class Real>
class Axis : public Term<Real> {
 public:
  void after_b(const Stage<Real>& stage) override {
    stage.schedule.add("anechoic::am_modes::axis_b", stage.box.clipped(1, 0, 1),
                       MagneticOnAxis<Real>{stage.b});
  }

  void after_e(const Stage<Real>& stage) override {
    stage.schedule.add("anechoic::am_modes::axis_e", stage.box.clipped(1, 0, 1),
                       ElectricOnAxis<Real>{stage.e});
  }

  void constrain(const Stage<Real>& stage) override {
    after_b(stage);
    after_e(stage);
  }
};

}  // namespace anechoic::am_modes::detail
