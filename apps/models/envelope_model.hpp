// The laser's envelope with the sources and the plasma of a deck.
#pragma once

#include <anechoic/apps/models/solver_model.hpp>
#include <anechoic/apps/plan/bands.hpp>
#include <anechoic/apps/plan/time_step.hpp>
#include <anechoic/envelope/derived.hpp>
#include <anechoic/envelope/face_energy.hpp>
#include <anechoic/envelope/plasma.hpp>

namespace anechoic::app {

template <class Real>
envelope::Solver<Real> make_envelope_solver(const RunContext& run) {
  envelope::Options options{
      profiles_of(run.layers, SolverKind::envelope), run.settings.envelope->scheme, {}};
  if (run.settings.has_susceptibility())
    options.max_susceptibility = run.settings.max_susceptibility;
  return {run.domain(SolverKind::envelope), run.settings.dt, options};
}

template <class Real>
struct GatherEnvelope {
  envelope::ComplexArray<Real> a;
  Interpolation interpolate;
  bool cylindrical;
  Array<double> positions;
  Array<double> values;

  KOKKOS_INLINE_FUNCTION void operator()(const Index& point) const {
    Triple at = position_of(positions, point);
    if (cylindrical) at[1] = sqrt(at[1] * at[1] + at[2] * at[2]);
    values(point) = interpolate(a.re, 0, at);
    values(point.moved(1, 1)) = interpolate(a.im, 0, at);
  }
};

template <class Real>
class EnvelopeModel final
    : public SolverModel<Real, envelope::Solver<Real>, envelope::FaceEnergy<Real>> {
  using Base = SolverModel<Real, envelope::Solver<Real>, envelope::FaceEnergy<Real>>;
  using Base::execution_;
  using Base::ranks_;
  using Base::settings_;
  using Base::solver_;

 public:
  explicit EnvelopeModel(const RunContext& run)
      : Base(SolverKind::envelope, run, make_envelope_solver<Real>(run)) {
    const double limit = envelope_density_limit(settings_);
    if (settings_.plasma) {
      ByFace<pml::Profile> continued;
      if (settings_.plasma_in_layers()) continued = profiles_of(run.layers, SolverKind::envelope);
      plasma_ = std::make_shared<envelope::RelativisticPlasma<Real>>(
          solver_.domain(), continued, envelope_carriers(settings_).from);
      this->given_.push_back({&plasma_->density(), {settings_.plasma->density, 0, limit}});
      solver_.add(plasma_);
    } else if (!settings_.envelope->susceptibility.zero()) {
      this->given_.push_back(
          {&solver_.susceptibility(), {settings_.envelope->susceptibility, 0, limit}});
    }
    this->count_face_energies();
    for (const Laser& laser : settings_.lasers) {
      if (laser.drives_envelope && !laser.placed)
        this->preparations_.push_back(inject(solver_, laser, this->injection_ends(laser)));
    }
  }

  void start() override {
    this->resume(0);
    set_level(solver_.current(), 0);
    set_level(solver_.previous(), -settings_.dt);
    for (const Laser& laser : settings_.lasers) {
      if (laser.drives_envelope && laser.placed) place(execution_, solver_, laser);
    }
    solver_.start(execution_);
    this->open_balance();
  }

  void advance(std::int64_t steps) override {
    if (!settings_.ponderomotive()) Base::advance(steps);
  }

  /// One step, for the particles that the envelope pushes: they set its χ, and so its pace.
  void step() { Base::advance(1); }

  std::vector<Scalar> scalars() override {
    const envelope::Totals own = envelope::measure(execution_, solver_);
    const std::vector<double> peak = ranks_.max(std::vector{own.peak, own.peak_electric});
    std::vector<Scalar> row{{"envelope_energy", ranks_.sum(own.energy) / settings_.grid.width()},
                            {"peak_A", peak[0]},
                            {"peak_envelope_E", peak[1]}};
    this->add_face_energies(row, "envelope_energy_out_");
    return row;
  }

  int gather(const Gathering& gathering) override {
    const Domain& domain = solver_.domain();
    Interpolation interpolate(gathering.grid, domain);
    for (const Laser& laser : settings_.lasers) {
      if (!laser.drives_envelope || laser.placed) continue;
      for (const auto& [axis, side] : entry_faces(laser, domain))
        interpolate.leave_out_nodes_of(axis, side);
    }
    kernels::for_each(
        execution_, "anechoic::envelope::gather", gathering.points(), 0,
        GatherEnvelope<Real>{solver_.current().array(), interpolate, gathering.grid.cylindrical(),
                             gathering.positions, gathering.values});
    return 2;
  }

  std::vector<io::Mesh> meshes() override {
    const auto sample = [this](const Box& box) {
      return std::vector{solver_.current().re.read(execution_, box),
                         solver_.current().im.read(execution_, box)};
    };
    return {{io::Quantity::envelope, this->grid_now(), solver_.domain().owned(),
             settings_.single_precision, sample, settings_.envelope_polarization()}};
  }

  std::vector<LiveField> live_fields() override {
    const auto live = [&](const char* name, Field<Real>& field, double steps_behind) {
      return this->as_live(name, field, io::Quantity::envelope, 0, steps_behind);
    };
    return {live("A.real", solver_.current().re, 0), live("A.imag", solver_.current().im, 0),
            live("A_before.real", solver_.previous().re, 1),
            live("A_before.imag", solver_.previous().im, 1)};
  }

  io::Mesh susceptibility() {
    return {io::Quantity::susceptibility, this->grid_now(), solver_.domain().owned(),
            settings_.single_precision,
            [this](const Box& box) { return std::vector(1, read_susceptibility(box)); }};
  }

  std::vector<io::Mesh> densities(const DumpSeries& series) override {
    if (!series.susceptibility || settings_.ponderomotive()) return {};
    return {susceptibility()};
  }

 private:
  /// A fluid's χ is worked out anew, since the solver holds that of the step before.
  std::vector<double> read_susceptibility(const Box& box) {
    if (!plasma_) return solver_.susceptibility().read(execution_, box);
    std::vector<double> values = plasma_->density().read(execution_, box);
    const std::vector<double> re = solver_.current().re.read(execution_, box);
    const std::vector<double> im = solver_.current().im.read(execution_, box);
    for (std::size_t n = 0; n < values.size(); ++n)
      values[n] /= std::sqrt(1 + (re[n] * re[n] + im[n] * im[n]) / 2);
    return values;
  }

  void set_level(envelope::ComplexField<Real>& level, double time) {
    const Grid& grid = solver_.domain().grid();
    const ComplexFormula& initial = settings_.envelope->initial;
    for (const Box& part :
         kernels::slabs(intersection(grid.closed_box(0), solver_.domain().owned()))) {
      level.re.write(execution_, part, evaluate(initial.real, grid, 0, part, time));
      level.im.write(execution_, part, evaluate(initial.imaginary, grid, 0, part, time));
    }
  }

  std::shared_ptr<envelope::RelativisticPlasma<Real>> plasma_;
};

}  // namespace anechoic::app
