// anechoic._engine. The package gives it plain values, and lets one call in at a time.
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include <anechoic/apps/python/engine.hpp>
#include <anechoic/apps/python/layers.hpp>
#include <anechoic/apps/python/process.hpp>
#include <anechoic/apps/support/input_error.hpp>
#include <anechoic/apps/support/warnings.hpp>
#include <complex>

namespace anechoic::python {
namespace {

namespace nb = nanobind;
using app::DeckNode;
using Column = nb::ndarray<const double, nb::ndim<1>, nb::c_contig, nb::device::cpu>;

std::vector<std::string> warnings;

nb::capsule capsule_of(std::shared_ptr<void> owner) {
  return {new std::shared_ptr<void>(std::move(owner)),
          [](void* held) noexcept { delete static_cast<std::shared_ptr<void>*>(held); }};
}

nb::object to_numpy(std::vector<double> numbers) {
  const auto kept = std::make_shared<std::vector<double>>(std::move(numbers));
  return nb::ndarray<nb::numpy, double>(kept->data(), {kept->size()}, capsule_of(kept)).cast();
}

std::vector<double> to_vector(const Column& column) {
  return {column.data(), column.data() + column.size()};
}

nb::object to_dlpack(const Values& values) {
  std::vector<std::size_t> shape;
  std::vector<std::int64_t> strides;
  for (const Axis& axis : values.axes) {
    shape.push_back(axis.coordinates.size());
    strides.push_back(axis.stride);
  }
  const nb::dlpack::dtype types[] = {nb::dtype<float>(), nb::dtype<double>(),
                                     nb::dtype<std::complex<double>>()};
  return nb::ndarray<nb::array_api>(values.first, shape.size(), shape.data(),
                                    capsule_of(values.owner), strides.data(),
                                    types[static_cast<int>(values.number)],
                                    static_cast<int>(values.device_kind), values.device)
      .cast();
}

/// Python's collector cannot see through C++, so the package keeps the function alive.
app::ArrayFunction to_function(nb::handle function) {
  return {nb::cast<std::vector<std::string>>(function.attr("parameters")),
          [weak = nb::weakref(function)](std::vector<std::vector<double>> columns) {
            nb::list arrays;
            for (std::vector<double>& column : columns) arrays.append(to_numpy(std::move(column)));
            return to_vector(nb::cast<Column>(weak()(arrays)));
          }};
}

DeckNode to_node(nb::handle value, const std::string& origin) {
  DeckNode node;
  node.origin = origin;
  if (nb::isinstance<nb::dict>(value)) {
    for (const auto& [key, child] : nb::borrow<nb::dict>(value))
      node.children.emplace_back(to_node(child, origin)).key = nb::cast<std::string>(key);
  } else if (nb::isinstance<nb::list>(value)) {
    node.type = DeckNode::Type::array;
    for (const nb::handle child : nb::borrow<nb::list>(value))
      node.children.push_back(to_node(child, origin));
  } else if (nb::isinstance<nb::str>(value)) {
    node.type = DeckNode::Type::text;
    node.text = nb::cast<std::string>(value);
  } else if (nb::isinstance<nb::bool_>(value)) {
    node.type = DeckNode::Type::boolean;
    node.number = nb::cast<bool>(value) ? 1 : 0;
  } else if (nb::isinstance<nb::float_>(value)) {
    node.type = DeckNode::Type::number;
    node.number = nb::cast<double>(value);
  } else if (Column column; nb::try_cast(value, column, false)) {
    node.type = DeckNode::Type::column;
    node.column = std::make_shared<std::vector<double>>(to_vector(column));
  } else {
    node.type = DeckNode::Type::function;
    node.function = to_function(value);
  }
  return node;
}

app::DeckOptions to_deck(nb::handle given) {
  app::DeckOptions deck{nb::cast<std::string>(given.attr("name")), {}};
  if (const nb::object tree = given.attr("tree"); !tree.is_none())
    deck.tree = to_node(tree, deck.path);
  for (const auto& [key, value] : nb::cast<nb::dict>(given.attr("changes"))) {
    app::Override& change =
        deck.overrides.emplace_back(app::Override{nb::cast<std::string>(key), {}});
    if (!value.is_none()) change.value = to_node(value, app::command_line_origin);
  }
  return deck;
}

/// A message may quote a deck or a path in any encoding.
void set_error(nb::handle type, const std::string& message) {
  PyErr_SetObject(
      type.ptr(),
      nb::bytes(message.data(), message.size()).attr("decode")("utf-8", "replace").ptr());
}

void translate(const std::exception_ptr& thrown, void* /*payload*/) {
  try {
    std::rethrow_exception(thrown);
  } catch (const app::InputError& error) {
    set_error(nb::module_::import_("anechoic.errors").attr("InputError"), error.what());
  }
}

void bind_values(const nb::module_& module) {
  nb::class_<Values>(module, "Values")
      .def_ro("time", &Values::time)
      .def_ro("unit", &Values::unit)
      .def_ro("single_precision", &Values::single_precision)
      .def("array", to_dlpack)
      .def("coordinates", [](const Values& values) {
        nb::dict coordinates;
        for (const Axis& axis : values.axes)
          coordinates[axis.name.c_str()] = to_numpy(axis.coordinates);
        return coordinates;
      });
}

void bind_engine(const nb::module_& module) {
  nb::class_<Engine>(module, "Engine")
      .def(
          "__init__",
          [](Engine* self, nb::handle deck, const std::string& output, const std::string& restart,
             bool overwrite, std::optional<int> communicator) {
            new (self) Engine(to_deck(deck), output, restart, overwrite, communicator);
          },
          nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg().none())
      .def_ro("step", &Engine::step)
      .def_ro("steps", &Engine::steps)
      .def_ro("dt", &Engine::dt)
      .def_ro("length_unit", &Engine::length_unit)
      .def_ro("time_unit", &Engine::time_unit)
      .def_ro("rank", &Engine::rank)
      .def_ro("ranks", &Engine::ranks)
      .def_ro("folder", &Engine::folder)
      .def_ro("fields", &Engine::fields)
      .def_ro("species", &Engine::species)
      .def_ro("wants_output", &Engine::wants_output)
      .def_ro("has_window", &Engine::has_window)
      .def("agree", &Engine::agree)
      .def("advance", &Engine::advance)
      .def("out_of_time", &Engine::out_of_time)
      .def("stop", &Engine::stop)
      .def("checkpoint", &Engine::checkpoint)
      .def("scalars", &Engine::scalars)
      .def("field", &Engine::field)
      .def("summary", &Engine::summary)
      .def("view", &Engine::view)
      .def("read", &Engine::read)
      .def("close", &Engine::close)
      .def("write", [](Engine& engine, const std::string& name,
                       const Column& values) { engine.write(name, to_vector(values)); })
      .def("particles", [](Engine& engine, const std::string& name) {
        nb::dict columns;
        for (auto& [key, column] : engine.particles(name))
          columns[key.c_str()] = to_numpy(std::move(column));
        return columns;
      });
}

void bind_layers(nb::module_& module) {
  nb::class_<Layer>(module, "Layer")
      .def_ro("solver", &Layer::solver)
      .def_ro("face", &Layer::face)
      .def_ro("cells", &Layer::cells)
      .def_ro("predicted_echo", &Layer::predicted_echo)
      .def_ro("sigma", &Layer::sigma)
      .def_ro("kappa", &Layer::kappa)
      .def_ro("alpha", &Layer::alpha)
      .def("reflections", [](const Layer& layer, const Column& frequencies, const Column& angles) {
        return to_numpy(layer.reflections(to_vector(frequencies), to_vector(angles)));
      });
  module.def("layers_of", [](nb::handle deck) { return layers_of(to_deck(deck)); });
}

void bind(nb::module_& module) {
  // A view may rightly be alive when the interpreter ends.
  nb::set_leak_warnings(false);
  Py_AtExit(end_process);
  nb::register_exception_translator(translate);
  app::warning_listener = [](const std::string& message) { warnings.push_back(message); };
  module.def("take_warnings", [] { return std::exchange(warnings, {}); });
  module.def("abort_other_ranks", abort_other_ranks);
  module.def("finish_agreements", finish_agreements);
  bind_values(module);
  bind_engine(module);
  bind_layers(module);
}

}  // namespace
}  // namespace anechoic::python

// NOLINTNEXTLINE(performance-unnecessary-value-param): the macro's own signature
NB_MODULE(_engine, module) { anechoic::python::bind(module); }
