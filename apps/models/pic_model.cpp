// A particle-in-cell host. Between the two halves of B's push, the particles take their step, and
// so does an envelope that pushes them.
#include <anechoic/apps/models/driven_envelope.hpp>
#include <anechoic/apps/models/maxwell_model.hpp>
#include <anechoic/apps/pic/bunch_injection.hpp>
#include <anechoic/apps/pic/diagnostics/gauss_law.hpp>
#include <anechoic/apps/pic/diagnostics/moments.hpp>
#include <anechoic/apps/pic/files/species_checkpoint.hpp>
#include <anechoic/apps/pic/files/species_output.hpp>
#include <anechoic/apps/pic/species.hpp>
#include <anechoic/apps/support/warnings.hpp>
#include <iomanip>

namespace anechoic::app {
namespace {

pic::Context context_of(const RunContext& run, const Domain& domain) {
  const Settings& settings = run.settings;
  const Point& e = settings.maxwell->background_e;
  const Point& b = settings.maxwell->background_b;
  return {domain,
          run.ranks,
          settings.units,
          settings.dt,
          {e[0], e[1], e[2], b[0], b[1], b[2]},
          settings.particles.smoothing,
          settings.window ? settings.window->velocity : 0,
          settings.coupled() ? std::optional(settings.envelope_polarization()) : std::nullopt,
          std::any_of(settings.species.begin(), settings.species.end(),
                      [](const pic::SpeciesSettings& one) { return one.ionisable.has_value(); })};
}

template <class Real>
class PicModel : public MaxwellModel<Real> {
  using Base = MaxwellModel<Real>;
  using Base::execution_;
  using Base::ranks_;
  using Base::settings_;
  using Base::solver_;
  using Species = pic::Species<Real>;
  using Chosen = std::vector<const Species*>;

 public:
  PicModel(const RunContext& run, DrivenEnvelope<Real>* envelope)
      : Base(run, run.domain_by_work(run.settings.grid, run.settings.maxwell->faces)),
        envelope_(envelope),
        context_(context_of(run, solver_.domain())),
        coupling_(execution_, solver_, profiles_of(run.layers, "maxwell"),
                  is_shifted(run.layers, "maxwell"), envelope ? &envelope->solver() : nullptr,
                  context_),
        gauss_(std::make_shared<pic::GaussLaw<Real>>(context_)),
        bunch_injection_(std::make_shared<pic::BunchInjection<Real>>(
            context_, profiles_of(run.layers, "maxwell"))) {
    solver_.add(bunch_injection_);
    solver_.add(gauss_);
    species_.reserve(settings_.species.size());
    for (const pic::SpeciesSettings& settings : settings_.species)
      all_.push_back(
          &species_.emplace_back(settings, static_cast<int>(all_.size()), context_, coupling_));
    for (Species& one : species_) {
      if (const auto& ionisable = one.settings().ionisable)
        one.release_into(execution_, species_.at(ionisable->into));
    }
  }

  void start() override {
    for (Species& one : species_) one.load(execution_);
    Base::start();
    note_new_nodes();
  }

  void advance(std::int64_t steps) override {
    for (std::int64_t n = 0; n < steps; ++n) {
      const std::int64_t step = solver_.steps_done();
      const pic::Step moment{step, shift(), settings_.shift_at(step + 1)};
      this->prepare_step();
      bunch_injection_->set_window_offset(moment.window_offset);
      solver_.advance_b(execution_, Push::first_half);
      coupling_.take_fields(execution_);
      for (Species& one : species_) one.ionise(execution_, moment);
      coupling_.collect_current(execution_, [&] {
        for (Species& one : species_) one.advance(execution_, moment);
      });
      if (envelope_) envelope_->step();
      solver_.advance_b(execution_, Push::second_half);
      solver_.advance_e(execution_);
      if (moment.window_offset_after == moment.window_offset) continue;
      this->follow_window();
      this->run_queue();
      if (gauss_->takes_in_nodes_at(shift())) note_new_nodes();
    }
  }

  std::vector<Scalar> scalars() override {
    std::vector<Scalar> by_species;
    double count = 0;
    double energy = 0;
    for (const Species& one : species_) {
      const pic::SpeciesSettings& given = one.settings();
      pic::Moments moments = moments_of(execution_, one.container(), context_, shift());
      count += moments.particles;
      energy += given.mass * moments.number * moments.mean_energy;
      if (given.scalars_filter)
        moments = moments_of(execution_, one.container(), context_, shift(), given.scalars_filter);
      by_species.insert(by_species.end(),
                        {{given.name + "_charge", given.unit_charge() * moments.charge},
                         {given.name + "_mean_energy", given.mass * moments.mean_energy},
                         {given.name + "_energy_spread", given.mass * moments.energy_spread},
                         {given.name + "_emittance_y", moments.emittance[0]}});
      if (settings_.grid.geometry != Geometry::cartesian_2d)
        by_species.push_back({given.name + "_emittance_z", moments.emittance[1]});
    }
    collect_charge(all_);
    coupling_.take_fields(execution_);
    std::vector<Scalar> row = Base::scalars();
    row.insert(row.end(), {{"particles", count},
                           {"kinetic_energy", energy},
                           {"gauss_error",
                            ranks_.max(gauss_->largest_change(execution_, coupling_, shift()))}});
    row.insert(row.end(), by_species.begin(), by_species.end());
    return row;
  }

  std::vector<io::Mesh> densities(const DumpSeries& series) override {
    std::vector<io::Mesh> meshes;
    for (const DumpedDensity& wanted : series.densities) {
      const pic::ParticleMesh<Real>& mesh =
          wanted.current ? coupling_.current() : coupling_.charge();
      io::Mesh& added = meshes.emplace_back(
          io::Mesh{wanted.current ? io::Quantity::current_density : io::Quantity::charge_density,
                   this->grid_now(), solver_.domain().owned(), settings_.single_precision,
                   [this, &mesh](const Box& box) {
                     std::vector<std::vector<double>> values(std::min(mesh.components(), 3));
                     for (int c = 0; c < static_cast<int>(values.size()); ++c)
                       values[c] = read(mesh, c, box);
                     return values;
                   }});
      const Chosen chosen = wanted.species ? Chosen{all_[*wanted.species]} : all_;
      if (wanted.species) added.suffix = "_" + chosen.front()->settings().name;
      added.prepare = [this, chosen, wanted] {
        wanted.current ? collect_current(chosen) : collect_charge(chosen);
      };
    }
    if (series.susceptibility && envelope_)
      meshes.emplace_back(envelope_->susceptibility()).prepare = [this] {
        collect_susceptibility();
      };
    return meshes;
  }

  void extend_dump(const io::Node& file, const io::Node& iteration,
                   const DumpSeries& series) override {
    file.set("particlesPath", std::string("particles/"));
    const io::Node particles = iteration.add_group("particles");
    for (const Species& one : species_) {
      if (!one.settings().dumped) continue;
      write_species(
          particles, one.settings(),
          [&](const pic::Visitor& visitor) { one.container().visit(execution_, visitor); },
          context_, shift(), series.convention);
    }
  }

  std::map<std::string, std::vector<double>> particles(std::size_t species) override {
    const Species& one = species_.at(species);
    return pic::columns_of(
        one.settings(),
        [&](const pic::Visitor& visitor) { one.container().visit(execution_, visitor); }, context_,
        shift());
  }

  void extend_checkpoint(const io::Node& file) override {
    bunch_injection_->save(file.add_group("sheath"));
    const io::Node particles = file.add_group("particles");
    for (const Species& one : species_)
      save_species(execution_, particles.add_group(one.settings().name), one.container(), context_);
  }

  void restore_extension(const std::filesystem::path& path, std::int64_t step) override {
    bunch_injection_->restore(execution_, io::Node::open_file(path).child("sheath"));
    for (Species& one : species_)
      restore_species(execution_, path, "particles/" + one.settings().name, one.container(),
                      context_, settings_.shift_at(step));
  }

 private:
  std::int64_t shift() const { return settings_.shift_at(solver_.steps_done()); }

  std::vector<double> read(const pic::ParticleMesh<Real>& mesh, int component,
                           const Box& box) const {
    return kernels::read_array(execution_, mesh.array(component), box, settings_.grid.row_axis());
  }

  void collect_charge(const Chosen& chosen) const {
    coupling_.collect_charge(execution_, [&] {
      for (const Species* one : chosen) one->deposit_charge(execution_, shift());
    });
  }

  void collect_current(const Chosen& chosen) const {
    if (envelope_) coupling_.take_fields(execution_);
    coupling_.collect_current(execution_, [&] {
      for (const Species* one : chosen) one->deposit_current(execution_, shift());
    });
  }

  /// That of the step to come.
  void collect_susceptibility() const {
    coupling_.take_fields(execution_);
    coupling_.collect_current(execution_, [&] {
      for (const Species* one : all_) one->deposit_susceptibility(execution_, shift());
    });
  }

  void note_new_nodes() {
    collect_charge(all_);
    coupling_.take_fields(execution_);
    gauss_->note_new_nodes(execution_, coupling_, shift());
  }

  /// The axis that a species moves along, and its momentum. Thermal noise counts as rest.
  std::pair<int, double> drift_of(const Species& one) const {
    const pic::SpeciesSettings& given = one.settings();
    const pic::Moments moments = moments_of(execution_, one.container(), context_, 0);
    if (given.frozen || moments.particles == 0) return {0, 0};
    const double noticeable =
        0.01 + 5 * std::sqrt(given.temperature / given.mass / moments.particles);
    const std::array<double, 3>& u = moments.mean_momentum;
    int axis = 0;
    for (int other = 1; other < 3 && !settings_.grid.cylindrical(); ++other) {
      if (std::abs(u[other]) > std::abs(u[axis])) axis = other;
    }
    const double aside =
        std::hypot(u[(axis + 1) % 3], u[(axis + 2) % 3]) / std::hypot(1.0, u[axis]);
    if (aside > noticeable && ranks_.rank() == 0) {
      warn(text("the species ", given.name, " starts with the field of a bunch that moves along ",
                settings_.grid.axis_name(axis), ", but also moves across it at ",
                std::setprecision(2), aside,
                " c. About that share of its field will radiate; align the bunch with an axis"));
    }
    return std::abs(u[axis]) > noticeable ? std::pair(axis, u[axis]) : std::pair(0, 0.0);
  }

  void add_space_charge(const PoissonOptions& options) override {
    std::map<std::pair<int, double>, Chosen> by_drift;
    for (const Species& one : species_) {
      if (one.settings().own_field) by_drift[drift_of(one)].push_back(&one);
    }
    for (const auto& [drift, chosen] : by_drift) {
      collect_charge(chosen);
      const auto [axis, momentum] = drift;
      const bool glides = momentum != 0 && axis < settings_.grid.dimensions() &&
                          !has(pic::periodic_axes(context_.domain), axis);
      std::vector<FieldAtFace> beside;
      add_field_of_bunch<Real>(
          execution_, solver_,
          [this](const Box& nodes) { return read(coupling_.charge(), 0, nodes); }, axis, momentum,
          options, glides ? &beside : nullptr);
      bunch_injection_->add(execution_, axis, momentum / std::hypot(1.0, momentum), beside);
    }
  }

  DrivenEnvelope<Real>* envelope_;
  pic::Context context_;
  pic::Coupling<Real> coupling_;
  std::shared_ptr<pic::GaussLaw<Real>> gauss_;
  std::shared_ptr<pic::BunchInjection<Real>> bunch_injection_;
  std::vector<Species> species_;
  Chosen all_;
};

}  // namespace

template <class Real>
std::unique_ptr<Model> make_pic_model(const RunContext& run, Model* envelope) {
  return std::make_unique<PicModel<Real>>(run, dynamic_cast<DrivenEnvelope<Real>*>(envelope));
}

template std::unique_ptr<Model> make_pic_model<float>(const RunContext&, Model*);
template std::unique_ptr<Model> make_pic_model<double>(const RunContext&, Model*);

}  // namespace anechoic::app
