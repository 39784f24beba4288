// A complex field as two real arrays, which vectorises.
#pragma once

#include <Kokkos_Complex.hpp>
#include <anechoic/core/array.hpp>
#include <anechoic/core/field.hpp>

namespace anechoic::envelope {

template <class Real>
using Complex = Kokkos::complex<Real>;

template <class Real>
KOKKOS_FORCEINLINE_FUNCTION Complex<Real> times_i(const Complex<Real>& z) {
  return {-z.imag(), z.real()};
}

template <class Real>
KOKKOS_FORCEINLINE_FUNCTION Real squared_modulus(const Complex<Real>& z) {
  return z.real() * z.real() + z.imag() * z.imag();
}

template <class Real, int UnitAxis = no_unit_axis>
struct ComplexArray {
  Array<Real, UnitAxis> re;
  Array<Real, UnitAxis> im;

  KOKKOS_FORCEINLINE_FUNCTION Complex<Real> operator()(const Index& p) const {
    return {re(p), im(p)};
  }

  KOKKOS_FORCEINLINE_FUNCTION void set(const Index& p, const Complex<Real>& value) const {
    re(p) = value.real();
    im(p) = value.imag();
  }

  bool contiguous_along(int axis) const {
    return re.contiguous_along(axis) && im.contiguous_along(axis);
  }

  template <int Axis>
  ComplexArray<Real, Axis> with_unit_axis() const {
    return {re.template with_unit_axis<Axis>(), im.template with_unit_axis<Axis>()};
  }
};

template <class Real>
struct ComplexField {
  ComplexField(const std::string& name, const Domain& domain, const Support& support)
      : re(name + "_re", domain, support), im(name + "_im", domain, support) {}

  ComplexField(const std::string& name, const Domain& domain, const Support& support,
               const std::array<HostArray<Real>, 2>& host)
      : re(name + "_re", domain, support, host[0]), im(name + "_im", domain, support, host[1]) {}

  ComplexArray<Real> array() const { return {re.array(), im.array()}; }

  Field<Real> re;
  Field<Real> im;
};

}  // namespace anechoic::envelope
