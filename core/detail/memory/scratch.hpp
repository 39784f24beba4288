#pragma once

#include <anechoic/core/detail/memory/staging.hpp>

namespace anechoic::detail {

/// Room for a vector field on a box, laid out like a Field but without padding. It is a Loan.
template <class Real>
class Scratch {
 public:
  explicit Scratch(const Box& largest)
      : size_(largest.volume()), memory_(3 * size_ * sizeof(Real)) {}

  Vector<Real> on(const Box& box, int row_axis) const {
    std::array<std::ptrdiff_t, 3> stride{box.plane(0, 0).volume(), 1, 1};
    stride[3 - row_axis] = box.extent(row_axis);
    Vector<Real> arrays{};
    for (int c = 0; c < 3; ++c) {
      arrays.component[c] = strided_array(memory_.as<Real>() + c * size_, box, stride);
    }
    return arrays;
  }

 private:
  std::ptrdiff_t size_;
  Loan memory_;
};

}  // namespace anechoic::detail
