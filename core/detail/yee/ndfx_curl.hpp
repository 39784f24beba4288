// The curl without dispersion along x, on top of Yee's in any geometry.
//
// In Faraday's law every derivative across x acts on M E, where M is the 1-2-1 average along x.
// That comes to averaging Ex on its way into the curl, and the curl's x component on its way out:
//   ∂t Bx = −M (curl E)x        ∂t B⊥ = −(curl (M Ex, E⊥))⊥
#pragma once

#include <anechoic/core/detail/memory/tables.hpp>
#include <anechoic/core/domain.hpp>

namespace anechoic::detail {

template <class Real>
KOKKOS_FORCEINLINE_FUNCTION Real average_121(Real below, Real here, Real above) {
  return Real{0.25} * ((below + above) + (here + here));
}

template <class Yee>
class NdfxCurl : public Yee {
 public:
  using Real = typename Yee::Value;
  static constexpr bool averages = true;

  static NdfxCurl make(const Domain& domain, double dt, Tables<Real>& tables) {
    return {Yee::make(domain, dt, tables)};
  }

  template <FieldKind Of, int A, class Source>
  KOKKOS_FORCEINLINE_FUNCTION Real component(const Source& source, const Index& p) const {
    Real curl;
    if constexpr (Of == FieldKind::electric) {
      curl = Yee::template component<Of, A>(source, p);
    } else if constexpr (A == 0) {
      curl = average_121(Yee::template component<Of, A>(source, p.moved(0, -1)),
                         Yee::template component<Of, A>(source, p),
                         Yee::template component<Of, A>(source, p.moved(0, 1)));
    } else {
      curl = Yee::template component<Of, A>(WithAveragedEx<Source>{source, 0}, p);
    }
    return curl;
  }

  /// The g in the part Δx² δx² g of component A of Faraday's curl.
  template <int A, class Source>
  KOKKOS_FORCEINLINE_FUNCTION Real averaged_part(const Source& source, const Index& p) const {
    return Real{0.25} *
           Yee::template component<FieldKind::magnetic, A>(AcrossX<Source, A>{source, 0}, p);
  }

 private:
  /// e[c](p) is E where component A of the curl differentiates it across x, and else 0.
  template <class Source, int A>
  struct AcrossX {
    const Source& e;
    int c;

    KOKKOS_FORCEINLINE_FUNCTION AcrossX operator[](int component) const { return {e, component}; }
    KOKKOS_FORCEINLINE_FUNCTION Real operator()(const Index& p) const {
      return A == 0 || c == 0 ? e[c](p) : 0;
    }
  };

  /// e[c](p) is (M Ex, Ey, Ez).
  template <class Source>
  struct WithAveragedEx {
    const Source& e;
    int c;

    KOKKOS_FORCEINLINE_FUNCTION WithAveragedEx operator[](int component) const {
      return {e, component};
    }
    KOKKOS_FORCEINLINE_FUNCTION Real operator()(const Index& p) const {
      return c > 0 ? e[c](p)
                   : average_121<Real>(e[0](p.moved(0, -1)), e[0](p), e[0](p.moved(0, 1)));
    }
  };
};

}  // namespace anechoic::detail
