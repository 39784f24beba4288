// Points, complex amplitudes and intervals on the host.
#pragma once

#include <algorithm>
#include <anechoic/core/vectors.hpp>

namespace anechoic::app {

using vectors::Complex;
using vectors::ComplexVector;
using vectors::cross;
using vectors::dot;
using vectors::plus;
using vectors::Point;
using vectors::unit;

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
