// Points, complex amplitudes and intervals on the host.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>

namespace anechoic::app {

using Point = std::array<double, 3>;
using Complex = std::complex<double>;
using ComplexVector = std::array<Complex, 3>;

template <class A, class B>
auto dot(const std::array<A, 3>& a, const std::array<B, 3>& b) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

template <class T>
std::array<T, 3> cross(const Point& a, const std::array<T, 3>& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

/// a + factor · b
template <class T>
std::array<T, 3> plus(const std::array<T, 3>& a, T factor, const Point& b) {
  return {a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]};
}

inline Point unit(const Point& a) { return plus(Point{}, 1 / std::sqrt(dot(a, a)), a); }

/// a · b without the checks for infinity, which keep a loop from being vectorised.
inline Complex times(const Complex& a, const Complex& b) {
  return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}

struct Interval {
  double from;
  double to;

  static Interval nothing() { return {HUGE_VAL, -HUGE_VAL}; }

  /// `from` for 0, the low side, and `to` for 1.
  double operator[](int side) const { return side == 0 ? from : to; }
  double length() const { return to - from; }
  double middle() const { return (from + to) / 2; }
  double farthest() const { return std::max(std::abs(from), std::abs(to)); }
  bool contains(double x) const { return from <= x && x <= to; }
  Interval within(const Interval& other) const {
    return {std::max(from, other.from), std::min(to, other.to)};
  }
  void include(double x) { *this = {std::min(from, x), std::max(to, x)}; }
};

using Region = std::array<Interval, 3>;

inline Region no_region() {
  return {Interval::nothing(), Interval::nothing(), Interval::nothing()};
}
inline void include(Region& region, const Point& x) {
  for (int axis = 0; axis < 3; ++axis) region[axis].include(x[axis]);
}

}  // namespace anechoic::app
