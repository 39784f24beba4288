// What a C host has said of its layers, before their precision is known.
#pragma once

#include <anechoic/anechoic.h>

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

struct Description {
  bool envelope;
  attached::Setup setup;
  attached::MaxwellOptions of_maxwell{};
  std::array<double, ANECHOIC_MAX_DENSITY + 1> options{};
  std::vector<DescribedBox> boxes{};
};

using Layers = std::variant<attached::Maxwell<double>, attached::Maxwell<float>,
                            attached::Envelope<double>, attached::Envelope<float>>;

/// Throws std::invalid_argument if an array is missing.
Layers make_layers(const Description& description, const Execution& execution);

}  // namespace anechoic::c
