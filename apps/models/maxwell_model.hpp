// Maxwell's equations with the sources and the plasma of a deck.
#pragma once

#include <anechoic/am_modes/maxwell.hpp>
#include <anechoic/apps/models/solver_model.hpp>
#include <anechoic/apps/plan/time_step.hpp>
#include <anechoic/apps/support/stopwatch.hpp>
#include <anechoic/core/current.hpp>
#include <anechoic/core/diagnostics.hpp>
#include <anechoic/core/face_energy.hpp>
#include <anechoic/core/poisson.hpp>
#include <anechoic/pml/maxwell.hpp>
#include <anechoic/pml/moving_layers.hpp>
#include <anechoic/pml/plasma.hpp>
#include <iostream>

namespace anechoic::app {

template <class Real>
class MaxwellModel final : public SolverModel<Real, Maxwell<Real>, FaceEnergy<Real>> {
  using Base = SolverModel<Real, Maxwell<Real>, FaceEnergy<Real>>;
  using Base::execution_;
  using Base::ranks_;
  using Base::settings_;
  using Base::solver_;

 public:
  explicit MaxwellModel(const RunContext& run)
      : Base(SolverKind::maxwell, run, make_solver(run)), maxwell_(*run.settings.maxwell) {
    for (const CurrentSettings& current : maxwell_.currents) {
      for (const ComponentFormula& formula : current.density) add_current(formula, current.time);
    }
    const ByFace<pml::Profile> profiles = profiles_of(run.layers, SolverKind::maxwell);
    if (settings_.plasma || !settings_.particles.continued.zero()) add_plasma(profiles);
    if (settings_.window && settings_.window->velocity > 0 && !settings_.format_2) {
      moving_layers_ =
          std::make_shared<pml::MovingLayers<Real>>(solver_, settings_.window->velocity);
      solver_.add(moving_layers_);
      this->preparations_.push_back(
          [this](Schedule&, const Execution&, double) { prepare_moving_layers(); });
    }
    this->count_face_energies();
    for (const Laser& laser : settings_.lasers) {
      if (!laser.drives_maxwell || laser.placed) continue;
      this->preparations_.push_back(inject(solver_, laser, this->injection_ends(laser), profiles));
    }
  }

  /// Null without a window that moves.
  pml::MovingLayers<Real>* moving_layers() { return moving_layers_.get(); }
  /// `charge` is called as the window starts, for MovingLayers::restore_gauss_law().
  void set_charge_in_layers(std::function<Array<Real>()> charge) {
    charge_in_layers_ = std::move(charge);
  }

  void start() override {
    start_with([](const PoissonOptions& /*options*/) {});
  }

  /// `add_space_charge` adds the fields that particles start with.
  void start_with(const std::function<void(const PoissonOptions&)>& add_space_charge) {
    this->resume(0);
    for (const auto& formula : maxwell_.initial_e) add_initial(FieldKind::electric, formula);
    for (const auto& formula : maxwell_.initial_b) add_initial(FieldKind::magnetic, formula);
    for (const Laser& laser : settings_.lasers) {
      if (laser.drives_maxwell && laser.placed) place(execution_, solver_, laser);
    }
    PoissonOptions options{[this](double part) { return ranks_.sum(part); }};
    options.open = true;
    options.progress = [this, clock = Stopwatch(), next = 3.0](int iteration,
                                                               double residual) mutable {
      if (ranks_.rank() != 0 || clock.seconds() < next) return;
      next += 10;
      std::cout << "Solving for the initial field: iteration " << iteration << ", residual "
                << scientific(residual) << " of 1e-11\n"
                << std::flush;
    };
    if (maxwell_.clean_divergence)
      clean_divergence(
          execution_, solver_,
          [this](const Box& nodes) { return evaluate_sum(maxwell_.charge, settings_.grid, nodes); },
          options);
    add_space_charge(options);
    solver_.start(execution_);
    solver_.refresh_ghosts(execution_);
    this->open_balance();
  }

  std::vector<Scalar> scalars() override {
    solver_.refresh_ghosts(execution_);
    const FieldTotals own = measure(execution_, solver_);
    const std::vector<double> energy =
        ranks_.sum(std::vector{own.electric_energy / settings_.grid.width(),
                               own.magnetic_energy / settings_.grid.width()});
    const std::vector<double> peak = ranks_.max(std::vector{own.peak_e, own.peak_b});
    std::vector<Scalar> row{{"energy", energy[0] + energy[1]},
                            {"energy_E", energy[0]},
                            {"energy_B", energy[1]},
                            {"peak_E", peak[0]},
                            {"peak_B", peak[1]}};
    this->add_face_energies(row, "energy_out_");
    return row;
  }

  int gather(const Gathering& gathering) override {
    solver_.refresh_ghosts(execution_);
    solver_.gather(execution_, gathering);
    return 6;
  }

  std::vector<io::Mesh> meshes() override {
    solver_.refresh_ghosts(execution_);
    const auto mesh = [&](io::Quantity quantity, FieldKind kind, const Point& background) {
      return io::Mesh{quantity, this->grid_now(), solver_.domain().owned(),
                      settings_.single_precision, [this, kind, background](const Box& box) {
                        return with_background(kind, background, box);
                      }};
    };
    io::Mesh electric =
        mesh(io::Quantity::electric_field, FieldKind::electric, maxwell_.background_e);
    electric.azimuthal_on_half_radii = [this](const Box& box) {
      const Array<Real> e = solver_.arrays(FieldKind::electric)[2];
      std::vector<double> mean = kernels::read_array(execution_, e, box, 1);
      const std::vector<double> outer = kernels::read_array(execution_, e, box.moved(1, 1), 1);
      for (std::size_t n = 0; n < mean.size(); ++n) mean[n] = (mean[n] + outer[n]) / 2;
      return mean;
    };
    return {electric,
            mesh(io::Quantity::magnetic_field, FieldKind::magnetic, maxwell_.background_b)};
  }

  std::vector<LiveField> live_fields() override {
    const Grid& grid = settings_.grid;
    std::vector<LiveField> fields;
    for (const FieldKind kind : {FieldKind::electric, FieldKind::magnetic}) {
      const bool e = kind == FieldKind::electric;
      for (int c = 0; c < 3; ++c) {
        fields.push_back(
            this->as_live(text(e ? "E" : "B", grid.axis_name(c)), solver_.field(kind, c),
                          e ? io::Quantity::electric_field : io::Quantity::magnetic_field,
                          grid.stagger(kind, c), e ? 0 : 0.5));
      }
    }
    return fields;
  }

 private:
  static Maxwell<Real> make_solver(const RunContext& run) {
    const Domain domain = run.domain(SolverKind::maxwell);
    const auto make =
        domain.grid().cylindrical() ? am_modes::make_solver<Real> : pml::make_solver<Real>;
    return make(domain, run.settings.dt, profiles_of(run.layers, SolverKind::maxwell), {});
  }

  std::vector<std::vector<double>> with_background(FieldKind kind, const Point& background,
                                                   const Box& box) {
    auto values = sample(execution_, solver_, kind, box);
    // With modes the background is part of plane 0.
    const std::size_t stride = settings_.grid.cylindrical() ? box.extent(2) : 1;
    for (int c = 0; c < 3; ++c) {
      for (std::size_t n = 0; background[c] != 0 && n < values[c].size(); n += stride)
        values[c][n] += background[c];
    }
    return values;
  }

  void add_initial(FieldKind kind, const ComponentFormula& formula) {
    const Grid& grid = settings_.grid;
    Field<Real>& field = solver_.field(kind, formula.component);
    for (const Box& part :
         kernels::slabs(intersection(formula_box(formula, grid, kind), field.owned()))) {
      std::vector<double> values = field.read(execution_, part);
      const auto more = evaluate(formula.value, grid, grid.stagger(kind, formula.component), part);
      for (std::size_t n = 0; n < values.size(); ++n) values[n] += more[n];
      field.write(execution_, part, values);
    }
  }

  void add_current(const ComponentFormula& formula, const Formula& time) {
    const Grid& grid = settings_.grid;
    const Box box = settings_.window ? formula_box(formula, grid, FieldKind::electric)
                                     : significant_box(formula, solver_.domain(), ranks_);
    const auto current = std::make_shared<Current<Real>>(solver_.domain(), formula.component, box,
                                                         [time](double t) { return time({t}); });
    this->given_.push_back({&current->density(),
                            {formula.value, grid.stagger(FieldKind::electric, formula.component)}});
    solver_.add(current);
  }

  void add_plasma(ByFace<pml::Profile> profiles) {
    // The collisions follow σ, which the ends of x lose in a window at c.
    for (pml::Profile& profile : profiles[0]) {
      if (!profile) continue;
      profile = [this, at_rest = profile](double depth) {
        pml::Stretch stretch = at_rest(depth);
        if (moving_layers_ && moving_layers_->moving() && settings_.window->velocity >= 1)
          stretch.sigma = 0;
        return stretch;
      };
    }
    plasma_ = std::make_shared<pml::Plasma<Real>>(
        solver_.domain(), settings_.dt, profiles,
        settings_.plasma_in_layers() ? pml::Fluid::everywhere : pml::Fluid::up_to_faces);
    for (Field<Real>* density : plasma_->densities()) {
      this->given_.push_back(
          {density,
           {settings_.plasma ? settings_.plasma->density : Formula(), density->support().stagger,
            maxwell_density_limit(settings_), true}});
    }
    solver_.add(plasma_);
  }

  void prepare_moving_layers() {
    const WindowSettings& window = *settings_.window;
    const std::int64_t step = solver_.steps_done();
    const auto moves_in = [&](std::int64_t number) {
      const auto begin = static_cast<double>(number);
      return number >= 0 && begin + 1 > window.start / settings_.dt &&
             begin < window.stop / settings_.dt;
    };
    const std::int64_t offset = settings_.window_offset_at(step);
    moving_layers_->set_last_shift(
        window.start + static_cast<double>(offset) * settings_.grid.cell_size[0] / window.velocity);
    if (moves_in(step) == moving_layers_->moving()) return;
    this->run_queue();
    moving_layers_->set_moving(moves_in(step));
    arrive(offset, true);
    if (!moves_in(step) || moves_in(step - 1)) return;
    moving_layers_->restore_gauss_law(
        execution_, charge_in_layers_ ? std::optional(charge_in_layers_()) : std::nullopt);
  }

  std::vector<Repeated<Real>> depart(Schedule& schedule) override {
    return moving_layers_ ? moving_layers_->plan_shift(schedule) : std::vector<Repeated<Real>>{};
  }

  // The plasma on the faces changes as the window moves. Its spreads are taken for a whole stage of
  // the way, counted from the start so that a restart finds the same.
  void arrive(std::int64_t offset, bool resumed) override {
    constexpr int stage = 64;
    const bool moves = settings_.window && settings_.window->velocity > 0;
    const bool stopped = moves && static_cast<double>(offset + 1) * settings_.grid.cell_size[0] >
                                      settings_.window->distance(settings_.window->stop);
    if (!plasma_ || !settings_.plasma_in_layers() || !(resumed || stopped || offset % stage == 0))
      return;
    const bool moving = moves && !stopped;
    const std::int64_t from = moving ? offset / stage * stage : offset;
    this->run_queue();
    plasma_->set_collisions(
        execution_, plasma_range(settings_, solver_.domain(), from),
        moving ? settings_.window->velocity : 0,
        [this](std::vector<double> own) { return ranks_.max(std::move(own)); }, moving ? stage : 0);
  }

  const MaxwellSettings& maxwell_;
  std::shared_ptr<pml::Plasma<Real>> plasma_;
  std::shared_ptr<pml::MovingLayers<Real>> moving_layers_;
  std::function<Array<Real>()> charge_in_layers_;
};

}  // namespace anechoic::app
