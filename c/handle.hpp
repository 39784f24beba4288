// What lies behind a handle, and how an exception becomes a status.
#pragma once

#include <anechoic/anechoic.h>
#include <stdexcept>

#include <anechoic/attached/envelope.hpp>
#include <anechoic/attached/maxwell.hpp>
#include <map>
#include <variant>

namespace anechoic::c {

struct DescribedArray {
  void* data;
  Index first;
  Index extent;
  std::array<std::ptrdiff_t, 3> stride;
  std::vector<void*> planes;
};

struct DescribedBox {
  Box cells;
  std::map<int, DescribedArray> arrays;
};

/// What a C host has said of its layers, before their precision is known.
struct Description {
  bool envelope;
  attached::Setup setup;
  attached::MaxwellOptions of_maxwell{};
  std::array<double, ANECHOIC_OBLIQUE_EXITS + 1> options{};
  std::vector<DescribedBox> boxes{};
};

using Layers = std::variant<attached::Maxwell<double>, attached::Maxwell<float>,
                            attached::Envelope<double>, attached::Envelope<float>>;

/// Throws std::invalid_argument if an array is missing.
Layers make_layers(const Description& description, const Execution& execution);

}  // namespace anechoic::c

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
