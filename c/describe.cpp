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

template <class Work>
int describe_maxwell(anechoic_layers* layers, const Work& work) {
  return describe(layers, [&](Description& given) {
    if (given.envelope) throw std::logic_error("this call is for the other solver");
    work(given);
  });
}

template <class Work>
int describe_boxes(anechoic_layers* layers, const Work& work) {
  if (layers == nullptr || !layers->awaits_boxes) return describe(layers, work);
  return anechoic::c::guarded(layers, [&](anechoic_layers& handle) { work(handle.description); });
}

anechoic::Index index_of(const int* three) {
  require(three != nullptr, "a list by axis is null");
  return {three[0], three[1], three[2]};
}

void require_field(const Description& description, int field) {
  require(description.envelope
              ? field >= ANECHOIC_A_EVEN_RE && field <= ANECHOIC_CHI
              : (field >= ANECHOIC_EX && field <= ANECHOIC_JZ) || field == ANECHOIC_DENSITY,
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

const char* anechoic_back_end() { return anechoic::Execution::name(); }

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
    anechoic::c::require_face(given.setup.grid, axis, side);
    require(boundary >= ANECHOIC_WALL && boundary <= ANECHOIC_LAYER, "there is no such boundary");
    given.setup.faces[axis][side] = {static_cast<anechoic::Boundary>(boundary),
                                     boundary == ANECHOIC_LAYER ? layer_cells : 0};
  });
}

int anechoic_set_option(anechoic_layers* layers, int option, double value) {
  // The Fortran module states the precision with each array, also for new boxes.
  if (layers != nullptr && layers->awaits_boxes && option == ANECHOIC_SINGLE_PRECISION &&
      value == layers->description.options[option])
    return ANECHOIC_OK;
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
    require(field >= ANECHOIC_EX && field <= ANECHOIC_JZ,
            "this solver has no such field with a unit");
    auto& all = given.of_maxwell;
    anechoic::attached::Reading& reading = *std::array{&all.e, &all.b, &all.j}.at(field / 3);
    reading.unit[field % 3] = unit;
    reading.background[field % 3] = background;
  });
}

int anechoic_set_stencil(anechoic_layers* layers, int stencil) {
  return describe_maxwell(layers, [&](Description& given) {
    require(stencil >= ANECHOIC_YEE && stencil <= ANECHOIC_LEHE, "there is no such stencil");
    given.setup.stencil = static_cast<anechoic::Stencil::Kind>(stencil);
  });
}

int anechoic_set_coefficients(anechoic_layers* layers, double d, const double beta[9],
                              const double gamma[3]) {
  return describe_maxwell(layers, [&](Description& given) {
    require(beta != nullptr && gamma != nullptr, "a list of coefficients is null");
    anechoic::StencilCoefficients coefficients{d, {}, {gamma[0], gamma[1], gamma[2]}};
    for (int n = 0; n < 9; ++n) coefficients.across[n / 3][n % 3] = beta[n];
    given.setup.stencil = anechoic::Stencil(coefficients);
  });
}

int anechoic_set_shape(anechoic_layers* layers, int order, const int filter[3]) {
  return describe_maxwell(layers, [&](Description& given) {
    const anechoic::Index passes = index_of(filter);
    given.of_maxwell.shape = {order, {passes[0], passes[1], passes[2]}};
  });
}

int anechoic_set_profile(anechoic_layers* layers, int axis, int side, const double sigma[],
                         const double kappa[], int count) {
  return describe_maxwell(layers, [&](Description& given) {
    anechoic::c::require_half_cells(given.setup, axis, side, count);
    require(sigma != nullptr, "the profile is null");
    anechoic::c::DescribedProfile profile{{{sigma, sigma + count}}, {std::vector<double>(count)}};
    for (int n = 0; n < count && kappa != nullptr; ++n) profile.stretch.sigma[n] = kappa[n] - 1;
    given.profiles[axis][side] = profile;
  });
}

int anechoic_add_laser(anechoic_layers* layers, const anechoic_laser* laser) {
  return describe_maxwell(layers, [&](Description& given) {
    require(laser != nullptr, "the laser is null");
    anechoic::attached::Laser pulse{laser->wavelength,
                                    laser->amplitude,
                                    laser->waist,
                                    laser->duration,
                                    laser->peak_time,
                                    {},
                                    {},
                                    laser->axis,
                                    laser->side};
    for (int c = 0; c < 3; ++c) {
      pulse.focus[c] = laser->focus[c];
      pulse.polarization[c] = {laser->polarization[c], laser->polarization_im[c]};
    }
    given.lasers.push_back(pulse);
  });
}

int anechoic_add_incident(anechoic_layers* layers, int axis, int side,
                          void (*sample)(int field, size_t count, const double points[],
                                         double time, double re[], double im[], void* context),
                          void* context, double frequency, double time_scale, double until) {
  return describe_maxwell(layers, [&](Description& given) {
    require(sample != nullptr, "the incident field is null");
    const auto sampler = [=, grid = given.setup.grid](anechoic::FieldKind kind, int component,
                                                      const anechoic::Box& box) {
      std::vector<double> points;
      for_each_point(box, [&](const anechoic::Index& p) {
        for (int b = 0; b < 3; ++b)
          points.push_back(grid.position(b, p[b], grid.stagger(kind, component)));
      });
      const int field =
          (kind == anechoic::FieldKind::electric ? ANECHOIC_EX : ANECHOIC_BX) + component;
      return [=](double time) {
        const std::size_t count = points.size() / 3;
        std::vector<double> parts(2 * count);
        sample(field, count, points.data(), time, parts.data(), parts.data() + count, context);
        std::vector<std::complex<double>> values(count);
        for (std::size_t n = 0; n < count; ++n) values[n] = {parts[n], parts[count + n]};
        return values;
      };
    };
    given.of_maxwell.incident.push_back({axis, side, {sampler, frequency, time_scale, until}});
  });
}

int anechoic_get_ghosts(anechoic_layers* layers, int ghosts[3]) {
  return anechoic::c::guarded(layers, [&](anechoic_layers& handle) {
    require(ghosts != nullptr, "there is no place for the result");
    const Description& given = handle.description;
    const anechoic::Width width = anechoic::attached::ghosts(given.setup, given.of_maxwell);
    for (int axis = 0; axis < 3; ++axis)
      ghosts[axis] = axis < given.setup.grid.dimensions() ? width[axis] : 0;
  });
}

int anechoic_clear_boxes(anechoic_layers* layers) {
  return anechoic::c::guarded(layers, [](anechoic_layers& handle) {
    handle.description.boxes.clear();
    handle.awaits_boxes = handle.started.has_value();
  });
}

int anechoic_add_box(anechoic_layers* layers, const int lo[3], const int hi[3]) {
  return describe_boxes(layers, [&](Description& given) {
    given.boxes.push_back({{index_of(lo), index_of(hi)}, {}});
  });
}

int anechoic_set_array(anechoic_layers* layers, int field, void* data, const int first[3],
                       const int extent[3], const ptrdiff_t stride[3]) {
  return describe_boxes(layers, [&](Description& given) {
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
  return describe_boxes(layers, [&](Description& given) {
    if (given.boxes.empty() || given.boxes.back().arrays.count(field) == 0)
      throw std::logic_error("anechoic_set_array has to describe this array first");
    require(given.setup.grid.cylindrical(), "only modes have planes");
    require(planes != nullptr && count > 0 && std::count(planes, planes + count, nullptr) == 0,
            "a plane is null");
    given.boxes.back().arrays[field].planes.assign(planes, planes + count);
  });
}
