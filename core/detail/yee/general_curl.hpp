// The Cartesian curl for any StencilCoefficients: Faraday's law differentiates a filtered E.
#pragma once

#include <anechoic/core/detail/yee/yee_curl.hpp>

namespace anechoic::detail {

template <class Real, int Dimensions>
class GeneralCurl : public YeeCurl<Real, Dimensions> {
 public:
  using Yee = YeeCurl<Real, Dimensions>;
  static constexpr bool averages = true;

  static GeneralCurl make(const Domain& domain, double dt, Tables<Real>& tables) {
    const StencilCoefficients given = domain.stencil().coefficients(domain.grid(), dt);
    GeneralCurl curl;
    static_cast<Yee&>(curl) = Yee::make(domain, dt, tables);
    for (int a = 0; a < Dimensions; ++a) {
      const auto beta = [&](int b) { return given.across[a][b % 3]; };
      const double gamma = given.diagonal[a];
      const double d = a == 0 ? given.along_x : 0;
      const auto weight = [&](double value) {
        return static_cast<Real>(value / domain.grid().cell_size[a]);
      };
      curl.weights_[a] = {weight(1 - 3 * d - 2 * beta(a + 1) - 2 * beta(a + 2) + 4 * gamma),
                          weight(beta(a + 1) - 2 * gamma), weight(beta(a + 2) - 2 * gamma),
                          weight(gamma), weight(d)};
    }
    return curl;
  }

  template <FieldKind Of, int A, class Source>
  KOKKOS_FORCEINLINE_FUNCTION Real component(const Source& source, const Index& p) const {
    constexpr int b = (A + 1) % 3;
    constexpr int c = (A + 2) % 3;
    Real curl = 0;
    if constexpr (Of == FieldKind::electric) {
      curl = Yee::template component<Of, A>(source, p);
    } else {
      if constexpr (b < Dimensions) curl = derivative<b>(source[c], p);
      if constexpr (c < Dimensions) curl -= derivative<c>(source[b], p);
    }
    return curl;
  }

  /// The g in the part Δx² δx² g of component A of Faraday's curl.
  template <int A, class Source>
  KOKKOS_FORCEINLINE_FUNCTION Real averaged_part(const Source& source, const Index& p) const {
    constexpr int b = (A + 1) % 3;
    constexpr int c = (A + 2) % 3;
    Real part = 0;
    if constexpr (b < Dimensions) part = averaged_derivative<b>(source[c], p);
    if constexpr (c < Dimensions) part -= averaged_derivative<c>(source[b], p);
    return part;
  }

 private:
  /// The weights, over Δa, of the differences along a: the one at the point, those beside it along
  /// b, along c and on the diagonals, and the one over three cells.
  struct Weights {
    Real centre;
    Real along_b;
    Real along_c;
    Real diagonal;
    Real outer;
  };

  template <int Axis, class Values>
  KOKKOS_FORCEINLINE_FUNCTION static Real difference(const Values& f, const Index& p) {
    return f(p.moved(Axis, 1)) - f(p);
  }

  /// The sum of the differences on both sides of a point.
  template <int Axis, class Values>
  KOKKOS_FORCEINLINE_FUNCTION static Real beside(const Values& f, const Index& p, int across) {
    return difference<Axis>(f, p.moved(across, -1)) + difference<Axis>(f, p.moved(across, 1));
  }

  template <int Axis, class Values>
  KOKKOS_FORCEINLINE_FUNCTION Real derivative(const Values& f, const Index& p) const {
    constexpr int b = (Axis + 1) % 3;
    constexpr int c = (Axis + 2) % 3;
    const Weights& w = weights_[Axis];
    Real sum = w.centre * difference<Axis>(f, p);
    if constexpr (b < Dimensions) sum += w.along_b * beside<Axis>(f, p, b);
    if constexpr (c < Dimensions) sum += w.along_c * beside<Axis>(f, p, c);
    if constexpr (Dimensions == 3)
      sum += w.diagonal * (beside<Axis>(f, p.moved(b, -1), c) + beside<Axis>(f, p.moved(b, 1), c));
    if constexpr (Axis == 0) sum += w.outer * (f(p.moved(0, 2)) - f(p.moved(0, -1)));
    return sum;
  }

  template <int Axis, class Values>
  KOKKOS_FORCEINLINE_FUNCTION Real averaged_derivative(const Values& f, const Index& p) const {
    const Weights& w = weights_[Axis];
    Real sum = (Axis == 0 ? w.outer : (Axis == 1 ? w.along_c : w.along_b)) * difference<Axis>(f, p);
    if constexpr (Dimensions == 3 && Axis > 0) sum += w.diagonal * beside<Axis>(f, p, 3 - Axis);
    return sum;
  }

  Weights weights_[Dimensions]{};
};

}  // namespace anechoic::detail
