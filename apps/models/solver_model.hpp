// What the models of both solvers share: stepping, the window, and fields given by formulas.
#pragma once

#include <anechoic/apps/lasers/injection.hpp>
#include <anechoic/apps/models/model.hpp>
#include <anechoic/apps/plan/lab_profile.hpp>
#include <anechoic/apps/plan/sampling.hpp>
#include <anechoic/apps/support/format.hpp>
#include <anechoic/core/diagnostics.hpp>
#include <anechoic/core/kernels.hpp>
#include <anechoic/core/window.hpp>

namespace anechoic::app {

template <class Real, class Solver, class FaceEnergyTerm>
class SolverModel : public Model {
 public:
  void resume(std::int64_t step) final {
    solver_.set_steps_done(step);
    window_offset_ = settings_.window_offset_at(step);
    State<Real> fields;
    for (Given& given : given_) {
      for (const Box& part : kernels::slabs(given.field->owned()))
        given.field->write(execution_, part, values_of(given, part));
      given.planes_ready = 0;
      fields.push_back(given.field);
    }
    arrive(window_offset_, true);
    if (settings_.window) window_.emplace(solver_.domain(), solver_.state(), fields);
  }

  void fuse(int steps) final { schedule_.set_sweep({steps}); }

  void advance(std::int64_t steps) override {
    schedule_.repeat(execution_, steps, [&] {
      prepare_step();
      solver_.plan_step(schedule_);
      follow_window();
    });
  }

  std::vector<io::StoredField> state() final {
    std::vector<io::StoredField> stored;
    for (Field<Real>* field : all_state())
      stored.push_back(as_stored(name_ + "_" + field->name(), field));
    return stored;
  }

  std::vector<bool> finite() final {
    return are_finite(execution_, solver_.domain().grid(), all_state());
  }

  // For a particle model, which steps the solver itself.
  Solver& solver() { return solver_; }
  /// Queues what the lasers need for the coming step.
  void prepare_step() {
    for (const Preparation& prepare : preparations_)
      prepare(schedule_, execution_, settings_.time_at(solver_.steps_done()));
  }
  /// Queues the window's moves that are due.
  void follow_window() {
    while (window_offset_ < settings_.window_offset_at(solver_.steps_done())) plan_shift();
  }
  void run_queue() { schedule_.run(execution_); }
  /// The solver's grid where the window is now.
  Grid grid_now() const {
    Grid grid = solver_.domain().grid();
    grid.origin = settings_.grid_at(solver_.steps_done()).origin;
    return grid;
  }

 protected:
  /// A field that a formula of laboratory coordinates fills, also as the window takes in new cells.
  struct Given {
    Field<Real>* field;
    LabProfile profile;
    int planes_ready = 0;  ///< How many planes ahead of the window are filled.
  };

  SolverModel(SolverKind kind, const RunContext& run, Solver solver)
      : name_(name_of(kind)),
        settings_(run.settings),
        ranks_(run.ranks),
        solver_(std::move(solver)),
        schedule_(solver_.domain()),
        last_plane_(settings_.grid.cells[0] + settings_.window_offset_at(settings_.steps)) {}

  /// Is called once the window is at an offset, whether by moving or by a restart.
  virtual void arrive(std::int64_t /*window_offset*/, bool /*resumed*/) {}

  /// Is called just before the window moves by a cell. Returns what is to come in at its front.
  virtual std::vector<Repeated<Real>> depart(Schedule& /*schedule*/) { return {}; }

  /// Lasers enter until the window moves their face away.
  double injection_ends(const Laser& laser) const {
    return settings_.window && settings_.window->velocity > 0
               ? std::min(laser.gone_at, settings_.window->start)
               : laser.gone_at;
  }

  LiveField as_live(const std::string& name, Field<Real>& field, io::Quantity quantity,
                    Stagger stagger, double steps_behind) const {
    LiveField live{as_stored(name, &field), quantity, grid_now(), stagger,
                   settings_.time_at(solver_.steps_done()) - steps_behind * settings_.dt};
    const Box box = live.stored.owned = intersection(field.owned(), live.grid.box());
    const Array<Real>& array = field.array();
    std::ptrdiff_t first = array.offset;
    for (int axis = 0; axis < 3; ++axis) {
      live.stride[axis] = array.stride[axis];
      first += box.lo[axis] * array.stride[axis];
    }
    live.first = box.empty() ? array.data : array.data + first;
    return live;
  }

  /// Has the solver count the energy that leaves through its faces, if the deck asks for that.
  void count_face_energies() {
    if (!settings_.output.face_energies) return;
    face_energy_ = std::make_shared<FaceEnergyTerm>(solver_.domain());
    solver_.add(face_energy_);
  }

  /// The last part of start(), once the fields at t = 0 are there.
  void open_balance() {
    if (face_energy_) face_energy_->open_balance(execution_, solver_);
  }

  void add_face_energies(std::vector<Scalar>& scalars, const std::string& prefix) {
    if (!face_energy_) return;
    const ByFace<std::optional<double>> own = face_energy_->balance(execution_, solver_);
    for (const auto& [axis, side] : faces_of(settings_.grid)) {
      if (!own[axis][side]) continue;
      scalars.push_back(
          {text(prefix, settings_.grid.axis_name(axis), side == low ? "_low" : "_high"),
           ranks_.sum(*own[axis][side]) / settings_.grid.width()});
    }
  }

  std::string name_;
  const Settings& settings_;
  mpi::Communicator ranks_;
  Execution execution_;
  Solver solver_;
  std::vector<Given> given_;
  std::vector<Preparation> preparations_;

 private:
  io::StoredField as_stored(const std::string& name, Field<Real>* field) const {
    return {name,
            field->global(),
            field->owned(),
            settings_.single_precision,
            [this, field](const Box& box) { return field->read(execution_, box); },
            [this, field](const Box& box, const std::vector<double>& values) {
              field->write(execution_, box, values);
            }};
  }

  /// The solver's state, and the fields of the energy balance, which a window leaves alone.
  State<Real> all_state() {
    State<Real> fields = solver_.state();
    if (face_energy_) append(fields, face_energy_->balance_state());
    return fields;
  }

  std::vector<double> values_of(const Given& given, const Box& box) const {
    return evaluate(given.profile, settings_, solver_.domain(), box, window_offset_);
  }

  /// Fills the plane that has just come in and many of those to follow, as far as the run goes.
  void fill_ahead(Given& given) {
    Field<Real>& field = *given.field;
    const auto further = std::clamp<std::int64_t>(
        last_plane_ - settings_.grid.cells[0] - window_offset_, 0, field.planes_ahead());
    const Box box = kernels::slabs(field.front(1 + static_cast<int>(further))).front();
    field.write_ahead(execution_, box.extent(0), values_of(given, box));
    given.planes_ready = box.extent(0);
  }

  void plan_shift() {
    window_->plan_shift(schedule_, execution_, depart(schedule_));
    ++window_offset_;
    for (Given& given : given_) {
      if (given.field->owned().empty()) continue;
      if (given.planes_ready == 0) fill_ahead(given);
      --given.planes_ready;
    }
    arrive(window_offset_, false);
  }

  std::shared_ptr<FaceEnergyTerm> face_energy_;
  Schedule schedule_;
  std::int64_t last_plane_;  ///< The box's front at the end of the run, in laboratory cells.
  std::optional<Window<Real>> window_;
  std::int64_t window_offset_ = 0;
};

}  // namespace anechoic::app
