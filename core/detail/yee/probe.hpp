// E and B at any points, both at the time of E, for any curl.
#pragma once

#include <anechoic/core/interpolation.hpp>

namespace anechoic::detail {

/// One component of B, half a step on.
template <class Curl>
struct CentredB {
  using Real = typename Curl::Value;

  const Curl& curl;
  const Vector<Real>& e;
  const Vector<Real>& b;
  Real step;
  int component;

  template <int A>
  KOKKOS_FORCEINLINE_FUNCTION Real pushed(const Index& p) const {
    return b[A](p) + step * curl.template component<FieldKind::magnetic, A>(e, p);
  }

  KOKKOS_INLINE_FUNCTION Real operator()(const Index& p) const {
    if (component == 0) return pushed<0>(p);
    if constexpr (Curl::cylindrical) {
      if (component == 1 && p[1] == 0) {
        return Curl::radial_b_on_axis([this](const Index& q) { return pushed<2>(q); }, p);
      }
    }
    return component == 1 ? pushed<1>(p) : pushed<2>(p);
  }
};

template <class Curl>
struct Probe {
  using Real = typename Curl::Value;

  Curl curl;
  Vector<Real> e;
  Vector<Real> b;
  Real step;
  Interpolation interpolate;
  Stagger e_stagger[3];
  Stagger b_stagger[3];
  int modes;
  Array<double> positions;
  Array<double> values;

  KOKKOS_INLINE_FUNCTION void operator()(const Index& point) const {
    const auto read_e = [this](int c, const Triple& at, int plane, int parity) {
      return interpolate(e[c], e_stagger[c], at, plane, parity);
    };
    const auto read_b = [this](int c, const Triple& at, int plane, int parity) {
      return interpolate(CentredB<Curl>{curl, e, b, step, c}, b_stagger[c], at, plane, parity);
    };
    const Triple position = position_of(positions, point);
    const Triple electric = Curl::cartesian(read_e, position, modes);
    const Triple magnetic = Curl::cartesian(read_b, position, modes);
    for (int c = 0; c < 3; ++c) {
      values(point.moved(1, c)) = electric[c];
      values(point.moved(1, 3 + c)) = magnetic[c];
    }
  }
};

}  // namespace anechoic::detail
