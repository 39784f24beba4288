// What lies behind a handle, and how an exception becomes a status.
#pragma once

#include <anechoic/anechoic.h>
#include <stdexcept>

#include <anechoic/attached/detail/require.hpp>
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

/// σ and κ − 1.
struct DescribedProfile {
  pml::Tabulated sigma;
  pml::Tabulated stretch;
};

/// What a C host has said of its layers, before their precision is known.
struct Description {
  bool envelope;
  attached::Setup setup;
  attached::MaxwellOptions of_maxwell{};
  std::array<double, ANECHOIC_AXIS_VOLUME + 1> options{};
  std::vector<DescribedBox> boxes{};
  ByFace<std::optional<DescribedProfile>> profiles{};
  std::vector<attached::Laser> lasers{};
};

using Layers = std::variant<attached::Maxwell<double>, attached::Maxwell<float>,
                            attached::Envelope<double>, attached::Envelope<float>>;

/// Throws std::invalid_argument if an array is missing.
Layers make_layers(const Description& description, const Execution& execution);
/// Moves layers to the description's boxes, and throws likewise.
void move_layers(Layers& layers, const Description& description, const Execution& execution);

}  // namespace anechoic::c

struct anechoic_layers {
  anechoic::c::Description description;
  void* stream = nullptr;
  std::optional<int> communicator{};
  /// `execution` and `started` are empty until anechoic_start.
  std::optional<anechoic::Execution> execution{};
  std::optional<anechoic::c::Layers> started{};
  std::vector<double> saved{};
  bool awaits_boxes = false;  ///< From anechoic_clear_boxes to the next anechoic_start.
};

namespace anechoic::c {

/// Notes the exception in flight, and returns its status.
int note_failure() noexcept;

using attached::detail::require;

inline void require_face(const Grid& grid, int axis, int side) {
  require(axis >= 0 && axis < grid.dimensions() && (side == low || side == high),
          "the grid has no such face");
}

/// Throws std::invalid_argument unless a face has a layer with `count` half cells.
inline void require_half_cells(const attached::Setup& setup, int axis, int side, int count) {
  require_face(setup.grid, axis, side);
  require(count == 2 * setup.faces[axis][side].layer_cells - 1 && count > 0,
          "a profile needs a layer, and for N cells has 2N - 1 values");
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
