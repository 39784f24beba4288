// Real and complex vectors of three components, on the host.
#pragma once

#include <array>
#include <cmath>
#include <complex>

namespace anechoic::vectors {

using Point = std::array<double, 3>;
using Complex = std::complex<double>;
using ComplexVector = std::array<Complex, 3>;

/// a · b, with neither of them conjugated.
template <class A, class B>
auto dot(const std::array<A, 3>& a, const std::array<B, 3>& b) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/// a × b
template <class T>
std::array<T, 3> cross(const Point& a, const std::array<T, 3>& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

/// a + factor · b
template <class T>
std::array<T, 3> plus(const std::array<T, 3>& a, T factor, const Point& b) {
  return {a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]};
}

/// a over its length.
inline Point unit(const Point& a) { return plus(Point{}, 1 / std::sqrt(dot(a, a)), a); }

}  // namespace anechoic::vectors
