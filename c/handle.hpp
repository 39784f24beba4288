// What lies behind a handle, and how an exception becomes a status.
#pragma once

#include <anechoic/c/description.hpp>
#include <stdexcept>

struct anechoic_layers {
  anechoic::c::Description description;
  void* stream = nullptr;
  std::optional<int> communicator{};
  /// `execution` and `started` are empty until anechoic_start.
  std::optional<anechoic::Execution> execution{};
  std::optional<anechoic::c::Layers> started{};
  std::vector<double> saved{};
};

namespace anechoic::c {

/// Notes the exception in flight, and returns its status.
int note_failure() noexcept;

inline void require(bool holds, const char* otherwise) {
  if (!holds) throw std::invalid_argument(otherwise);
}

template <class Work>
int guarded(anechoic_layers* layers, const Work& work) noexcept {
  try {
    require(layers != nullptr, "the handle is null");
    work(*layers);
    return ANECHOIC_OK;
  } catch (...) {
    return note_failure();
  }
}

}  // namespace anechoic::c
