#pragma once

#include <stdexcept>

namespace anechoic::attached::detail {

/// Throws std::invalid_argument with the message unless the condition holds.
inline void require(bool holds, const char* otherwise) {
  if (!holds) throw std::invalid_argument(otherwise);
}

}  // namespace anechoic::attached::detail
