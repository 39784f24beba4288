// The calls that come before anechoic_start.
#include <algorithm>
#include <anechoic/c/handle.hpp>
#include <cstdio>

using anechoic::c::Description;
using anechoic::c::require;

namespace {

thread_local std::array<char, 1024> last_error{};

int note(int status, const char* cause) noexcept {
  std::snprintf(last_error.data(), last_error.size(), "%s", cause);
  return status;
}

template <class Work>
int describe(anechoic_layers* layers, const Work& work) {
  return anechoic::c::guarded(layers, [&](anechoic_layers& handle) {
    if (handle.started) throw std::logic_error("this call has to come before anechoic_start");
    work(handle.description);
  });
}

anechoic::Index index_of(const int* three) {
  require(three != nullptr, "a list by axis is null");
  return {three[0], three[1], three[2]};
}

void require_field(const Description& description, int field) {
  require(description.envelope ? field >= ANECHOIC_A_EVEN_RE && field <= ANECHOIC_CHI
                               : field >= ANECHOIC_EX && field <= ANECHOIC_JZ,
          "this solver has no such field");
}

}  // namespace

int anechoic::c::note_failure() noexcept {
  try {
    throw;
  } catch (const std::invalid_argument& error) {
    return note(ANECHOIC_BAD_ARGUMENT, error.what());
  } catch (const std::out_of_range& error) {
    return note(ANECHOIC_BAD_ARGUMENT, error.what());
  } catch (const std::length_error& error) {
    return note(ANECHOIC_FAILED, error.what());
  } catch (const std::logic_error& error) {
    return note(ANECHOIC_WRONG_ORDER, error.what());
  } catch (const std::exception& error) {
    return note(ANECHOIC_FAILED, error.what());
  } catch (...) {
    return note(ANECHOIC_FAILED, "an unknown exception");
  }
}

const char* anechoic_error() { return last_error.data(); }

int anechoic_create(anechoic_layers** layers, int solver, int geometry, const int cells[3],
                    const double cell_size[3], double dt, int layer_cells) {
  try {
    require(layers != nullptr, "there is no place for the handle");
    *layers = nullptr;
    require(solver == ANECHOIC_MAXWELL || solver == ANECHOIC_ENVELOPE, "there is no such solver");
    require(geometry >= ANECHOIC_2D && geometry <= ANECHOIC_MODES, "there is no such geometry");
    require(cell_size != nullptr, "a list by axis is null");
    anechoic::Grid grid{static_cast<anechoic::Geometry>(geometry),
                        index_of(cells),
                        {cell_size[0], cell_size[1], cell_size[2]}};
    if (grid.cylindrical()) grid.modes = cells[2];
    if (grid.dimensions() == 2) {
      grid.cells[2] = 1;
      grid.cell_size[2] = 1;
    }
    *layers = new anechoic_layers{{solver == ANECHOIC_ENVELOPE,
                                   {grid, dt, anechoic::attached::all_round(grid, layer_cells)}}};
    return ANECHOIC_OK;
  } catch (...) {
    return anechoic::c::note_failure();
  }
}

int anechoic_set_face(anechoic_layers* layers, int axis, int side, int boundary, int layer_cells) {
  return describe(layers, [&](Description& given) {
    require(axis >= 0 && axis < given.setup.grid.dimensions() && (side == 0 || side == 1),
            "the grid has no such face");
    require(boundary >= ANECHOIC_WALL && boundary <= ANECHOIC_LAYER, "there is no such boundary");
    given.setup.faces[axis][side] = {static_cast<anechoic::Boundary>(boundary),
                                     boundary == ANECHOIC_LAYER ? layer_cells : 0};
  });
}

int anechoic_set_option(anechoic_layers* layers, int option, double value) {
  return describe(layers, [&](Description& given) {
    require(option >= 0 && option < static_cast<int>(given.options.size()),
            "there is no such option");
    require(value >= 0, "no option may be negative or NaN");
    given.options[option] = value;
  });
}

int anechoic_set_unit(anechoic_layers* layers, int field, double unit, double background) {
  return describe(layers, [&](Description& given) {
    require(!given.envelope, "the envelope may have any scale, and needs no unit");
    require_field(given, field);
    auto& all = given.of_maxwell;
    anechoic::attached::Reading& reading = *std::array{&all.e, &all.b, &all.j}.at(field / 3);
    reading.unit[field % 3] = unit;
    reading.background[field % 3] = background;
  });
}

int anechoic_add_box(anechoic_layers* layers, const int lo[3], const int hi[3]) {
  return describe(layers, [&](Description& given) {
    given.boxes.push_back({{index_of(lo), index_of(hi)}, {}});
  });
}

int anechoic_set_array(anechoic_layers* layers, int field, void* data, const int first[3],
                       const int extent[3], const ptrdiff_t stride[3]) {
  return describe(layers, [&](Description& given) {
    require_field(given, field);
    require(data != nullptr && stride != nullptr, "the array or its strides are null");
    anechoic::c::DescribedArray array{
        data, index_of(first), index_of(extent), {stride[0], stride[1], stride[2]}, {}};
    if (given.setup.grid.dimensions() == 2) array.first[2] = 0;
    if (given.setup.grid.geometry == anechoic::Geometry::cartesian_2d) array.extent[2] = 1;
    if (given.boxes.empty()) given.boxes.push_back({given.setup.grid.box(), {}});
    given.boxes.back().arrays[field] = array;
  });
}

int anechoic_set_planes(anechoic_layers* layers, int field, void* const planes[], int count) {
  return describe(layers, [&](Description& given) {
    if (given.boxes.empty() || given.boxes.back().arrays.count(field) == 0)
      throw std::logic_error("anechoic_set_array has to describe this array first");
    require(given.setup.grid.cylindrical(), "only modes have planes");
    require(planes != nullptr && count > 0 && std::count(planes, planes + count, nullptr) == 0,
            "a plane is null");
    given.boxes.back().arrays[field].planes.assign(planes, planes + count);
  });
}
