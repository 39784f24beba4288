#pragma once

#include <anechoic/core/detail/memory/buffer.hpp>

namespace anechoic::detail {

/// Room for a vector field on a box, laid out like a Field but without padding.
template <class Real>
class Scratch {
 public:
  explicit Scratch(const Box& largest)
      : size_(largest.volume()), memory_("anechoic::scratch", 3 * size_) {}

  Vector<Real> on(const Box& box, int row_axis) const {
    std::array<std::ptrdiff_t, 3> stride{box.plane(0, 0).volume(), 1, 1};
    stride[3 - row_axis] = box.extent(row_axis);
    Vector<Real> arrays{};
    for (int c = 0; c < 3; ++c) {
      arrays.component[c] = strided_array(memory_.data() + c * size_, box, stride);
    }
    return arrays;
  }

 private:
  std::ptrdiff_t size_;
  Buffer<Real> memory_;
};

}  // namespace anechoic::detail
