// The calls of Engine that find a simulation's fields by name.
#include <anechoic/apps/python/engine.hpp>
#include <anechoic/apps/run/simulation.hpp>
#include <anechoic/apps/support/format.hpp>
#include <anechoic/apps/support/input_error.hpp>
#include <anechoic/core/detail/memory/slabs.hpp>

namespace anechoic::python {
namespace {

using app::text;
using io::Quantity;
using Strides = std::array<std::ptrdiff_t, 3>;

/// One of the datasets that a dump can hold.
struct Dataset {
  std::string name;
  Quantity quantity;
  int component = 0;
  Stagger stagger = 0;
  std::optional<std::size_t> species{};
};

std::vector<Dataset> datasets_of(const app::Settings& settings) {
  const Grid& grid = settings.grid;
  std::vector<Dataset> all;
  const auto add_vector = [&](const char* letter, Quantity quantity, FieldKind kind,
                              const std::string& suffix, std::optional<std::size_t> species) {
    for (int c = 0; c < 3; ++c)
      all.push_back(
          {text(letter, grid.axis_name(c), suffix), quantity, c, grid.stagger(kind, c), species});
  };
  const auto add_densities = [&](const std::string& suffix, std::optional<std::size_t> species) {
    all.push_back({"rho" + suffix, Quantity::charge_density, 0, 0, species});
    add_vector("J", Quantity::current_density, FieldKind::electric, suffix, species);
  };
  if (settings.maxwell) {
    add_vector("E", Quantity::electric_field, FieldKind::electric, "", {});
    add_vector("B", Quantity::magnetic_field, FieldKind::magnetic, "", {});
  }
  if (settings.envelope) all.push_back({"A", Quantity::envelope});
  if (settings.has_susceptibility()) all.push_back({"chi", Quantity::susceptibility});
  if (!settings.species.empty()) add_densities("", {});
  for (std::size_t n = 0; n < settings.species.size(); ++n)
    add_densities("_" + settings.species[n].name, n);
  return all;
}

template <class Item, class Name>
Item named(const std::vector<Item>& items, const std::string& wanted, const char* kind,
           const Name& name_of) {
  std::vector<std::string> names;
  for (const Item& item : items) {
    if (name_of(item) == wanted) return item;
    names.push_back(name_of(item));
  }
  throw app::InputError(
      text("this simulation has no ", kind, " \"", wanted, "\"; it has ", app::join(names, ", ")));
}

io::Mesh mesh_of(const app::Models& models, const Dataset& wanted) {
  app::DumpSeries series;
  series.susceptibility = wanted.quantity == Quantity::susceptibility;
  const bool current = wanted.quantity == Quantity::current_density;
  if (current || wanted.quantity == Quantity::charge_density)
    series.densities = {{current, wanted.species}};
  std::vector<io::Mesh> meshes = app::meshes_of(models);
  for (const auto& model : models) {
    for (const io::Mesh& mesh : model->densities(series)) meshes.push_back(mesh);
  }
  for (const io::Mesh& mesh : meshes) {
    if (mesh.quantity == wanted.quantity) return mesh;
  }
  throw std::logic_error("no model holds " + wanted.name);
}

Strides c_order(const Box& box) {
  return {std::ptrdiff_t{box.extent(1)} * box.extent(2), box.extent(2), 1};
}

std::vector<Axis> axes_of(const Grid& grid, const Box& box, Stagger stagger,
                          const Strides& strides) {
  std::vector<Axis> axes;
  for (int axis = 0; axis < (grid.cylindrical() ? 3 : grid.dimensions()); ++axis) {
    const bool planes = axis == grid.dimensions();
    Axis& added =
        axes.emplace_back(Axis{planes ? "plane" : grid.axis_name(axis), {}, strides[axis]});
    for (int index = box.lo[axis]; index < box.hi[axis]; ++index)
      added.coordinates.push_back(planes ? index : grid.position(axis, index, stagger));
  }
  if (grid.cylindrical()) std::reverse(axes.begin(), axes.end());
  return axes;
}

void keep(Values& values, std::vector<double> numbers) {
  const auto kept = std::make_shared<std::vector<double>>(std::move(numbers));
  values.first = kept->data();
  values.owner = kept;
}

/// Each number is 0 on all ranks but one. A sum would lose the sign of a zero.
void merge(std::vector<double>& numbers, const mpi::Communicator& ranks) {
  constexpr std::size_t piece = 1 << 24;
  for (std::size_t at = 0; at < numbers.size() && ranks.size() > 1; at += piece) {
    MPI_Allreduce(MPI_IN_PLACE, &numbers[at],
                  static_cast<int>(std::min(piece, numbers.size() - at)), MPI_UINT64_T, MPI_BOR,
                  ranks.handle());
  }
}

app::LiveField live_field(const app::Simulation& simulation, const std::string& name) {
  return named(app::live_fields_of(simulation.models()), name, "array",
               [](const app::LiveField& field) { return field.stored.name; });
}

Values describe(const app::LiveField& field, const Units& units, const Strides& strides) {
  return {axes_of(field.grid, field.stored.owned, field.stagger, strides), field.time,
          io::unit_of(field.quantity, units), field.stored.single_precision};
}

}  // namespace

void Engine::list_fields() {
  for (const Dataset& dataset : datasets_of(usable().settings())) fields.push_back(dataset.name);
}

Values Engine::field(const std::string& name) {
  const app::Simulation& simulation = usable();
  const app::Settings& settings = simulation.settings();
  const Dataset wanted =
      named(datasets_of(settings), name, "field", [](const Dataset& one) { return one.name; });
  const io::Mesh mesh = mesh_of(simulation.models(), wanted);
  if (mesh.prepare) mesh.prepare();
  const Box whole = mesh.grid.box();
  const Strides strides = c_order(whole);
  const int parts = wanted.quantity == Quantity::envelope ? 2 : 1;
  std::vector<double> numbers(whole.volume() * parts);
  for (const Box& slab : detail::slabs(intersection(whole, mesh.owned))) {
    if (slab.empty()) continue;
    const std::vector<std::vector<double>> sampled = mesh.sample(slab);
    std::size_t n = 0;
    for_each_point(slab, [&](const Index& p) {
      const std::ptrdiff_t at = p[0] * strides[0] + p[1] * strides[1] + p[2];
      for (int part = 0; part < parts; ++part)
        numbers[at * parts + part] = sampled[wanted.component + part][n];
      ++n;
    });
  }
  merge(numbers, simulation.ranks());
  const double lag = wanted.quantity == Quantity::current_density ? settings.dt / 2 : 0;
  Values values{axes_of(mesh.grid, whole, wanted.stagger, strides),
                settings.time_at(simulation.step()) - lag,
                io::unit_of(wanted.quantity, settings.units), mesh.single_precision};
  values.number = parts == 2 ? Number::complex128 : Number::real64;
  keep(values, std::move(numbers));
  return values;
}

Values Engine::view(const std::string& name) {
  const app::Simulation& simulation = usable();
  const app::LiveField field = live_field(simulation, name);
  Values values = describe(field, simulation.settings().units, field.stride);
  values.first = field.first;
  values.owner = parts_;
  viewed_ = true;
  values.number = field.stored.single_precision ? Number::real32 : Number::real64;
#if defined(KOKKOS_ENABLE_CUDA)
  values.device_kind = DeviceKind::cuda;
  values.device = Execution{}.cuda_device();
#elif defined(KOKKOS_ENABLE_HIP)
  values.device_kind = DeviceKind::rocm;
  values.device = Execution{}.hip_device();
#endif
  app::wait_for_models();
  return values;
}

Values Engine::read(const std::string& name) {
  const app::Simulation& simulation = usable();
  const app::LiveField field = live_field(simulation, name);
  Values values = describe(field, simulation.settings().units, c_order(field.stored.owned));
  keep(values, field.stored.read(field.stored.owned));
  return values;
}

void Engine::write(const std::string& name, const std::vector<double>& values) {
  const io::StoredField field = live_field(usable(), name).stored;
  if (static_cast<std::int64_t>(values.size()) != field.owned.volume())
    throw app::InputError(
        text(name, " takes ", field.owned.volume(), " values, not ", values.size()));
  field.write(field.owned, values);
}

}  // namespace anechoic::python
