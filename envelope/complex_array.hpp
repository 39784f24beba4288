// A complex field as two real arrays, which vectorises.
#pragma once

#include <Kokkos_Complex.hpp>
#include <anechoic/core/array.hpp>
#include <anechoic/core/field.hpp>

namespace anechoic::envelope {

template <class Real>
using Complex = Kokkos::complex<Real>;

/// i z
template <class Real>
KOKKOS_FORCEINLINE_FUNCTION Complex<Real> times_i(const Complex<Real>& z) {
  return {-z.imag(), z.real()};
}

/// |z|²
template <class Real>
KOKKOS_FORCEINLINE_FUNCTION Real squared_modulus(const Complex<Real>& z) {
  return z.real() * z.real() + z.imag() * z.imag();
}

template <class Real, int UnitAxis = no_unit_axis>
struct ComplexArray {
  Array<Real, UnitAxis> re;
  Array<Real, UnitAxis> im;

  /// The value at a point.
  KOKKOS_FORCEINLINE_FUNCTION Complex<Real> operator()(const Index& p) const {
    return {re(p), im(p)};
  }

  /// Writes the value at a point.
  KOKKOS_FORCEINLINE_FUNCTION void set(const Index& p, const Complex<Real>& value) const {
    re(p) = value.real();
    im(p) = value.imag();
  }

  /// Whether both parts are contiguous along an axis.
  bool contiguous_along(int axis) const {
    return re.contiguous_along(axis) && im.contiguous_along(axis);
  }

  /// As Array::with_unit_axis, for both parts.
  template <int Axis>
  ComplexArray<Real, Axis> with_unit_axis() const {
    return {re.template with_unit_axis<Axis>(), im.template with_unit_axis<Axis>()};
  }
};

template <class Real>
struct ComplexField {
  /// Allocates both parts, as Field does.
  ComplexField(const std::string& name, const Domain& domain, const Support& support)
      : re(name + "_re", domain, support), im(name + "_im", domain, support) {}

  /// Uses a host's real and imaginary parts, as Field does.
  ComplexField(const std::string& name, const Domain& domain, const Support& support,
               const std::array<HostArray<Real>, 2>& host)
      : re(name + "_re", domain, support, host[0]), im(name + "_im", domain, support, host[1]) {}

  /// The accessor for kernels.
  ComplexArray<Real> array() const { return {re.array(), im.array()}; }

  Field<Real> re;
  Field<Real> im;
};

}  // namespace anechoic::envelope
