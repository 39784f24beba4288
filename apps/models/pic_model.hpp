// A particle-in-cell run: Maxwell's equations, particles, and perhaps an envelope that pushes them.
#pragma once

#include <anechoic/apps/models/envelope_model.hpp>
#include <anechoic/apps/models/maxwell_model.hpp>
#include <anechoic/apps/pic/coupling/bunch_injection.hpp>
#include <anechoic/apps/pic/diagnostics/moments.hpp>
#include <anechoic/apps/pic/files/species_output.hpp>
#include <anechoic/apps/pic/particle_system.hpp>
#include <anechoic/apps/support/warnings.hpp>
#include <iomanip>

namespace anechoic::app {

template <class Real>
pic::Context context_of(const RunContext& run, const Maxwell<Real>& solver) {
  const Settings& settings = run.settings;
  const Point& e = settings.maxwell->background_e;
  const Point& b = settings.maxwell->background_b;
  pic::Context context{solver.domain(), settings.grid, run.ranks, settings.units, settings.dt};
  context.background = {e[0], e[1], e[2], b[0], b[1], b[2]};
  context.applied = settings.applied;
  context.smoothing = settings.smoothing;
  context.as_in_format_2 = settings.format_2;
  context.profiles = profiles_of(run.layers, SolverKind::maxwell);
  context.has_alpha = has_alpha(run.layers, SolverKind::maxwell);
  context.window_velocity = settings.window ? settings.window->velocity : 0;
  context.step = [&settings, &solver] {
    const std::int64_t n = solver.steps_done();
    const std::int64_t offset = settings.window_offset_at(n);
    return pic::Step{n, offset, static_cast<int>(settings.window_offset_at(n + 1) - offset)};
  };
  if (settings.ponderomotive()) context.envelope = settings.envelope_polarization();
  if (const auto& window = settings.window) {
    context.window = {window->velocity * settings.dt / settings.grid.cell_size[0],
                      window->start / settings.dt, window->stop / settings.dt, settings.steps,
                      [&settings](std::int64_t step) { return settings.window_offset_at(step); }};
  }
  for (const pic::SpeciesSettings& one : settings.species) {
    context.ionises |= one.ionisable.has_value();
    context.inflow |= settings.window && one.streams() && !settings.format_2;
  }
  return context;
}

template <class Real>
class PicModel final : public Model {
  using Species = pic::Species<Real>;
  using Chosen = typename pic::ParticleSystem<Real>::Chosen;

 public:
  /// `envelope` is null unless it pushes the particles. It is then stepped here, and gives its own
  /// output.
  PicModel(const RunContext& run, EnvelopeModel<Real>* envelope)
      : settings_(run.settings),
        maxwell_(run),
        envelope_(envelope),
        particles_(context_of(run, maxwell_.solver()), settings_.species, maxwell_.solver(),
                   envelope ? &envelope->solver() : nullptr),
        injection_(context(), maxwell_.solver()) {
    if (pml::MovingLayers<Real>* layers = maxwell_.moving_layers()) {
      layers->set_current(particles_.mesh(pic::Density::current).vector(0));
      maxwell_.set_charge_in_layers([this] { return particles_.start_window(); });
    }
  }

  void start() override {
    particles_.start([&] {
      maxwell_.start_with([&](const PoissonOptions& options) { add_space_charge(options); });
    });
  }

  void advance(std::int64_t steps) override {
    pic::CycleHooks hooks;
    hooks.prepare_sources = [this] {
      maxwell_.prepare_step();
      injection_.follow_window();
    };
    hooks.advance_envelope = [this] {
      if (envelope_) envelope_->step();
    };
    hooks.move_window = [this] {
      maxwell_.follow_window();
      maxwell_.run_queue();
    };
    for (std::int64_t n = 0; n < steps; ++n) particles_.advance(hooks);
  }

  void resume(std::int64_t step) override { maxwell_.resume(step); }
  void fuse(int steps) override { maxwell_.fuse(steps); }
  int gather(const Gathering& gathering) override { return maxwell_.gather(gathering); }
  std::vector<io::Mesh> meshes() override { return maxwell_.meshes(); }
  std::vector<LiveField> live_fields() override { return maxwell_.live_fields(); }
  std::vector<io::StoredField> state() override { return maxwell_.state(); }
  std::vector<bool> finite() override { return maxwell_.finite(); }

  std::string fault_of_particles() override {
    for (const Species* one : particles_.species()) {
      const pic::Moments moments = moments_of(one->container());
      if (!(moments.mean_energy < 1e18))
        return text("the species ", one->settings().name, " has momenta that are no longer finite");
    }
    return "";
  }

  std::vector<Scalar> scalars() override {
    std::vector<Scalar> by_species;
    double count = 0;
    double energy = 0;
    const double width = settings_.grid.width();
    for (const Species* one : particles_.species()) {
      const pic::SpeciesSettings& given = one->settings();
      pic::Moments moments = moments_of(one->container());
      count += moments.particles;
      if (!given.test) energy += given.mass * moments.number * moments.mean_energy / width;
      if (given.scalars_filter) moments = moments_of(one->container(), given.scalars_filter);
      const double charge = given.ionisable ? moments.charge : given.charge * moments.number;
      by_species.insert(by_species.end(),
                        {{given.name + "_charge", charge / width},
                         {given.name + "_mean_energy", given.mass * moments.mean_energy},
                         {given.name + "_energy_spread", given.mass * moments.energy_spread}});
      for (int axis = 1; axis < settings_.grid.position_axes(); ++axis)
        by_species.push_back(
            {given.name + "_emittance_" + "xyz"[axis], moments.emittance[axis - 1]});
    }
    std::vector<Scalar> row = maxwell_.scalars();
    row.insert(row.end(), {{"particles", count},
                           {"kinetic_energy", energy},
                           {"gauss_error", particles_.gauss_error()}});
    row.insert(row.end(), by_species.begin(), by_species.end());
    return row;
  }

  std::vector<io::Mesh> densities(const DumpSeries& series) override {
    std::vector<io::Mesh> meshes;
    for (const DumpedDensity& wanted : series.densities) {
      const auto density = wanted.current ? pic::Density::current : pic::Density::charge;
      const auto& mesh = particles_.mesh(density);
      io::Mesh& added = meshes.emplace_back(
          io::Mesh{wanted.current ? io::Quantity::current_density : io::Quantity::charge_density,
                   maxwell_.grid_now(), context().domain.owned(), settings_.single_precision,
                   [this, &mesh](const Box& box) {
                     std::vector<std::vector<double>> values(std::min(mesh.components(), 3));
                     for (int c = 0; c < static_cast<int>(values.size()); ++c)
                       values[c] = read(mesh, c, box);
                     return values;
                   }});
      const Chosen& all = particles_.species();
      const Chosen chosen = wanted.species ? Chosen{all[*wanted.species]} : particles_.sources();
      if (wanted.species) added.suffix = "_" + chosen.front()->settings().name;
      added.prepare = [this, density, chosen] { particles_.deposit(density, chosen); };
    }
    if (series.susceptibility && envelope_)
      meshes.emplace_back(envelope_->susceptibility()).prepare = [this] {
        particles_.deposit(pic::Density::susceptibility, particles_.sources());
      };
    return meshes;
  }

  void extend_dump(const io::Node& file, const io::Node& iteration,
                   const DumpSeries& series) override {
    file.set("particlesPath", std::string("particles/"));
    const io::Node particles = iteration.add_group("particles");
    for (const Species* one : particles_.species()) {
      if (!one->settings().dumped) continue;
      write_species(particles, one->settings(), one->container().source(), context(),
                    series.convention);
    }
  }

  std::map<std::string, std::vector<double>> particles(std::size_t species) override {
    const Species& one = *particles_.species().at(species);
    return pic::columns_of(one.settings(), one.container().source(), context());
  }

  void extend_checkpoint(const io::Node& file) override {
    injection_.save(file.add_group("sheath"));
    particles_.save(file);
  }

  void restore_extension(const std::filesystem::path& path, std::int64_t step) override {
    injection_.restore(context().execution, io::Node::open_file(path).child("sheath"));
    particles_.restore(path, step);
  }

 private:
  const pic::Context& context() const { return particles_.context(); }

  std::vector<double> read(const pic::ParticleMesh<Real>& mesh, int component,
                           const Box& box) const {
    return kernels::read_array(context().execution, mesh.array(component), box,
                               settings_.grid.row_axis());
  }

  /// The axis that a species moves along, and its momentum. Thermal noise counts as rest.
  std::pair<int, double> drift_of(const Species& one) const {
    const pic::SpeciesSettings& given = one.settings();
    const pic::Moments moments = moments_of(one.container());
    if (given.frozen || moments.particles == 0) return {0, 0};
    double temperature = 0;
    for (const Formula& along : given.temperature)
      temperature =
          std::max(temperature, along.constant() ? along() : given.mass * moments.energy_spread);
    const double theta = temperature / given.mass;
    const double noticeable = 0.01 + 5 * std::sqrt(theta * (1 + 4 * theta) / moments.particles);
    const std::array<double, 3>& u = moments.mean_momentum;
    int axis = 0;
    for (int other = 1; other < 3 && !settings_.grid.cylindrical(); ++other) {
      if (std::abs(u[other]) > std::abs(u[axis])) axis = other;
    }
    const double aside =
        std::hypot(u[(axis + 1) % 3], u[(axis + 2) % 3]) / std::hypot(1.0, u[axis]);
    if (aside > noticeable && context().ranks.rank() == 0) {
      warn(text("the species ", given.name, " starts with the field of a bunch that moves along ",
                settings_.grid.axis_name(axis), ", but also moves across it at ",
                std::setprecision(2), aside,
                " c. About that share of its field will radiate; align the bunch with an axis"));
    }
    return std::abs(u[axis]) > noticeable ? std::pair(axis, u[axis]) : std::pair(0, 0.0);
  }

  /// Adds the own fields of the species that start with one, those of one drift together.
  void add_space_charge(PoissonOptions options) {
    options.glides = true;
    std::map<std::pair<int, double>, Chosen> by_drift;
    for (const Species* one : particles_.species()) {
      if (one->settings().own_field) by_drift[drift_of(*one)].push_back(one);
    }
    for (const auto& [drift, chosen] : by_drift) {
      particles_.deposit(pic::Density::charge, chosen);
      const auto [axis, momentum] = drift;
      const bool glides = momentum != 0 && axis < settings_.grid.dimensions() &&
                          !has(pic::periodic_axes(context().domain), axis);
      std::vector<FieldAtFace> beside;
      add_field_of_bunch<Real>(
          context().execution, maxwell_.solver(),
          [this](const Box& nodes) {
            return read(particles_.mesh(pic::Density::charge), 0, nodes);
          },
          axis, momentum, options, glides ? &beside : nullptr);
      if (!beside.empty() && context().has_alpha && context().ranks.rank() == 0) {
        warn(text("with maxwell.pml.alpha above 0, some of the field of the species ",
                  chosen.front()->settings().name, " stays in the box once it has left"));
      }
      injection_.add(context().execution, axis, momentum / std::hypot(1.0, momentum), beside);
    }
  }

  const Settings& settings_;
  MaxwellModel<Real> maxwell_;
  EnvelopeModel<Real>* envelope_;
  pic::ParticleSystem<Real> particles_;
  pic::BunchInjection<Real> injection_;
};

}  // namespace anechoic::app
