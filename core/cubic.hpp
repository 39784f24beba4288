// Cubic interpolation between evenly spaced values.
#pragma once

#include <array>

namespace anechoic {

/// The weights of the values at −1, 0, 1 and 2 in the cubic through them, at 0 ≤ f < 1.
inline std::array<double, 4> cubic_weights(double f) {
  return {-f * (f - 1) * (f - 2) / 6, (f + 1) * (f - 1) * (f - 2) / 2, -(f + 1) * f * (f - 2) / 2,
          (f + 1) * f * (f - 1) / 6};
}

}  // namespace anechoic
