#pragma once

#include <sstream>
#include <stdexcept>

namespace anechoic::detail {

/// Returns dt, or throws std::invalid_argument naming the limit.
inline double stable_step(double dt, double limit) {
  if (dt > 0 && dt <= limit * (1 + 1e-12)) return dt;
  std::ostringstream message;
  message << "the time step " << dt << " must be positive and at most the limit " << limit;
  throw std::invalid_argument(message.str());
}

}  // namespace anechoic::detail
