// One step of the envelope with ndfx, in two passes. With M the Filter along x,
//   (A⁺ − 2A + A⁻)/dt² − iω0 (A⁺ − A⁻)/dt = (∂x² + 2ik0 ∂x) A + M (∇⊥² − χ) A
// M commutes with ∇⊥² and its layers. Each pair of points takes χ midway between them, which keeps
// the operator Hermitian.
#pragma once

#include <anechoic/envelope/detail/update.hpp>
#include <anechoic/envelope/scheme.hpp>

namespace anechoic::envelope::detail {

/// A Filter for a kernel to hold.
template <class Real>
struct FilterFactors {
  Real centre;
  Real re[2];  ///< Of the points one and two cells ahead.
  Real im[2];

  static FilterFactors make(double dx) {
    const Filter m(dx);
    return {Real(m[0].real()),
            {Real(m[1].real()), Real(m[2].real())},
            {Real(m[1].imag()), Real(m[2].imag())}};
  }

  /// Adds the terms of the two points at a distance of one or two cells.
  KOKKOS_FORCEINLINE_FUNCTION Complex<Real> add_pair(int distance, const Complex<Real>& behind,
                                                     const Complex<Real>& ahead,
                                                     const Complex<Real>& sum) const {
    return multiply_add(re[distance - 1], ahead + behind,
                        multiply_add(im[distance - 1], times_i(ahead - behind), sum));
  }
};

/// The first pass: ∇⊥²A, stretched. In a radial layer it is the term of G = r̃A.
template <class Base>
struct TransverseLaplacian : Base {
  using Real = typename Base::Real;
  static constexpr Axes zoned_axes = Base::zoned_axes & ~only(0);

  ComplexBundle<Real, 1, typename Base::Own> laplacian;

  template <Axes Outside>
  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Zone<Outside>& zone, const Index& p) const {
    const Neighbours<Real> a = Base::neighbours(this->levels, p, 1);
    Complex<Real> sum = 0;
    if constexpr (Base::cylindrical && has(Outside, 1)) {
      sum = this->in_radial_layer(zone, p, this->radial_neighbours(p, a), a);
    } else {
      [[maybe_unused]] const Neighbours<Real> z =
          Base::dimensions == 3 ? Base::neighbours(this->levels, p, 2) : a;
      this->template across<1>(zone, p, a, sum);
      if constexpr (Base::dimensions == 3) this->template across<2>(zone, p, z, sum);
    }
    laplacian(0, p).set(sum);
  }
};

/// The second pass: the leap.
template <class Base>
struct FilteredUpdate : Base {
  using Real = typename Base::Real;
  using Value = Complex<Real>;
  static constexpr Axes zoned_axes = Base::cylindrical ? Base::zoned_axes : only(0);

  ComplexBundle<Real, 1, typename Base::Own> laplacian;
  FilterFactors<Real> filter;

  template <Axes Outside>
  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Zone<Outside>& zone, const Index& p) const {
    if constexpr (has(Outside, 1)) {
      const Value g_next = advance(zone, p, this->g_levels);
      this->levels(Base::next, p)
          .set(this->cylinder.over_radius(this->radius_pole(0, p), p[1], g_next));
    } else {
      advance(zone, p, this->levels);
    }
  }

  template <Axes Outside, class Levels>
  KOKKOS_FORCEINLINE_FUNCTION Value advance(const Zone<Outside>& zone, const Index& p,
                                            const Levels& f) const {
    const Neighbours<Real> x = Base::neighbours(f, p, 0);
    const Real below = -this->susceptibility[0](p.moved(0, -1));
    const Real here = -this->susceptibility[0](p);
    const Real above = -this->susceptibility[0](p.moved(0, 1));
    Value sum = filter.centre * term(p, 0, here, x.here);
    sum = filter.add_pair(1, term(p, -1, Real{0.5} * (below + here), x.below),
                          term(p, 1, Real{0.5} * (here + above), x.above), sum);
    sum = filter.add_pair(2, term(p, -2, below, f(Base::now, p.moved(0, -2)).get()),
                          term(p, 2, above, f(Base::now, p.moved(0, 2)).get()), sum);
    this->along_x(zone, p, x, sum);
    return this->leap(f(Base::next, p), x.here, sum);
  }

  /// (∇⊥² − χ) A, so many points on along x.
  KOKKOS_FORCEINLINE_FUNCTION Value term(const Index& p, int by, Real minus_chi,
                                         const Value& a) const {
    return multiply_add(minus_chi, a, laplacian(0, p.moved(0, by)).get());
  }
};

}  // namespace anechoic::envelope::detail
