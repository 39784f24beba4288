// From a thread's number to its point.
#pragma once

#include <algorithm>
#include <anechoic/core/box.hpp>
#include <cstdint>

namespace anechoic::detail {

/// Divides numbers below 2³⁰ by multiplying. A GPU has no instruction that divides integers.
class Divisor {
 public:
  explicit Divisor(unsigned value) : value_(std::max(value, 1U)) {
    while (value_ > 1U << shift_) ++shift_;
    factor_ = static_cast<unsigned>((std::uint64_t{1} << (30 + shift_)) / value_ + 1);
  }

  KOKKOS_FORCEINLINE_FUNCTION unsigned value() const { return value_; }
  KOKKOS_FORCEINLINE_FUNCTION unsigned quotient(unsigned number) const {
    return static_cast<unsigned>(std::uint64_t{number << 2} * factor_ >> 32) >> shift_;
  }

 private:
  unsigned value_;
  unsigned factor_;
  unsigned shift_ = 0;
};

/// For a divisor that a thread meets only once.
struct PlainDivisor {
  unsigned divisor;

  KOKKOS_FORCEINLINE_FUNCTION unsigned value() const { return divisor; }
  KOKKOS_FORCEINLINE_FUNCTION unsigned quotient(unsigned number) const { return number / divisor; }
};

/// The point of a box that has a number, in memory order.
template <class Extent>
KOKKOS_FORCEINLINE_FUNCTION Index point_at(unsigned number, const Index& lo, const Extent& row,
                                           const Extent& middle, int row_axis) {
  const unsigned rows = row.quotient(number);
  const unsigned planes = middle.quotient(rows);
  const auto n = static_cast<int>(number - rows * row.value());
  const auto m = static_cast<int>(rows - planes * middle.value());
  const auto i = static_cast<int>(planes);
  return {lo[0] + (row_axis == 0 ? n : i), lo[1] + (row_axis == 1 ? n : m),
          lo[2] + (row_axis == 2 ? n : (row_axis == 1 ? m : i))};
}

KOKKOS_FORCEINLINE_FUNCTION Index point_at(int number, const Box& box, int row_axis) {
  return point_at(number, box.lo, PlainDivisor{static_cast<unsigned>(box.extent(row_axis))},
                  PlainDivisor{static_cast<unsigned>(box.extent(row_axis == 1 ? 2 : 1))}, row_axis);
}

/// Numbers the points of a box in memory order.
class Flattening {
 public:
  Flattening(const Box& box, int row_axis)
      : lo_(box.lo),
        row_(box.extent(row_axis)),
        middle_(box.extent(row_axis == 1 ? 2 : 1)),
        size_(static_cast<int>(box.volume())),
        row_axis_(row_axis) {}

  int size() const { return size_; }

  KOKKOS_FORCEINLINE_FUNCTION Index operator()(int number) const {
    return along(row_axis_, number);
  }

  /// For a caller that knows the row axis when it is compiled.
  KOKKOS_FORCEINLINE_FUNCTION Index along(int row_axis, int number) const {
    return point_at(number, lo_, row_, middle_, row_axis);
  }

  /// For rows along axis 1, at index 0 on axis 2.
  KOKKOS_FORCEINLINE_FUNCTION Index in_plane(int number) const {
    const auto rows = static_cast<int>(row_.quotient(number));
    return {lo_[0] + rows, lo_[1] + number - rows * static_cast<int>(row_.value()), 0};
  }

 private:
  Index lo_;
  Divisor row_;
  Divisor middle_;
  int size_;
  int row_axis_;
};

}  // namespace anechoic::detail
