// a b + c in one rounding where the processor can. The compiler is not left to choose, since it
// might fuse in a vector loop and not in its remainder.
#pragma once

#include <anechoic/envelope/complex_array.hpp>
#include <cmath>

namespace anechoic::envelope::detail {

template <class Real>
KOKKOS_FORCEINLINE_FUNCTION Real multiply_add(Real a, Real b, Real c) {
#if defined(FP_FAST_FMA) && !defined(KOKKOS_ENABLE_CUDA) && !defined(KOKKOS_ENABLE_HIP)
  return std::fma(a, b, c);
#else
  return a * b + c;
#endif
}

template <class Real>
KOKKOS_FORCEINLINE_FUNCTION Complex<Real> multiply_add(Real a, const Complex<Real>& b,
                                                       const Complex<Real>& c) {
  return {multiply_add(a, b.real(), c.real()), multiply_add(a, b.imag(), c.imag())};
}

/// (re + i im) b
template <class Real>
KOKKOS_FORCEINLINE_FUNCTION Complex<Real> product(Real re, Real im, const Complex<Real>& b) {
  return multiply_add(re, b, im * times_i(b));
}

}  // namespace anechoic::envelope::detail
