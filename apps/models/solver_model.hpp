// What the models of both solvers share: stepping, the window, and fields given by formulas.
#pragma once

#include <anechoic/apps/deck/sampling.hpp>
#include <anechoic/apps/lasers/injection.hpp>
#include <anechoic/apps/models/model.hpp>
#include <anechoic/apps/support/format.hpp>
#include <anechoic/core/detail/memory/slabs.hpp>
#include <anechoic/core/diagnostics.hpp>
#include <anechoic/core/window.hpp>

namespace anechoic::app {

template <class Real, class Solver>
class SolverModel : public Model {
 public:
  void resume(std::int64_t step) final {
    solver_.set_steps_done(step);
    shift_ = settings_.shift_at(step);
    State<Real> fields;
    for (Given& given : given_) {
      for (const Box& part : detail::slabs(given.field->owned()))
        given.field->write(execution_, part, values_of(given, part));
      given.planes_ready = 0;
      fields.push_back(given.field);
    }
    arrive(shift_, true);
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

 protected:
  /// A field that a formula of laboratory coordinates fills, also as the window takes in new cells.
  struct Given {
    Field<Real>* field;
    Expression formula;
    Stagger stagger;
    /// For a density, the most that the time step allows.
    std::optional<double> limit;
    /// A density to add, as far as the limit allows.
    std::function<double(const Index&, const Expression::Arguments&)> more{};
    int planes_ready = 0;  ///< Ahead of the window.
  };

  SolverModel(std::string name, const RunContext& run, Solver solver)
      : name_(std::move(name)),
        settings_(run.settings),
        ranks_(run.ranks),
        solver_(std::move(solver)),
        schedule_(solver_.domain()),
        last_plane_(settings_.grid.cells[0] + settings_.shift_at(settings_.steps)) {}

  void prepare_step() {
    for (const Preparation& prepare : preparations_)
      prepare(schedule_, execution_, settings_.time_at(solver_.steps_done()));
  }

  double value_of(const Given& given, const Index& p) const {
    const auto at = arguments_in_window(solver_.domain(), p, given.stagger, shift_);
    if (!given.limit) return given.formula(at);
    const double density = density_of(given, p, at);
    return given.more ? std::min(density + given.more(p, at), *given.limit) : density;
  }

  double density_of(const Given& given, const Index& p, const Expression::Arguments& at) const {
    // The time step was chosen for what the physical cells will see, and not for the layer ahead.
    if (p[0] + shift_ >= last_plane_ + (has(given.stagger, 0) ? 0 : 1) && settings_.window) {
      return std::clamp(given.formula.or_zero()(at), 0.0, *given.limit);
    }
    const double value = given.formula(at);
    if (value >= 0 && value <= *given.limit) return value;
    given.formula.refuse(text("reaches ", value, ", but the time step allows 0 to ", *given.limit,
                              "; lower time.dt or time.cfl"));
  }

  /// Once the window is at a shift, whether by moving or by a restart.
  virtual void arrive(std::int64_t /*shift*/, bool /*resumed*/) {}

  /// Queues the shifts that are due.
  void follow_window() {
    while (shift_ < settings_.shift_at(solver_.steps_done())) plan_shift();
  }

  void run_queue() { schedule_.run(execution_); }

  /// Lasers enter until the window moves their face away.
  double injection_ends(const Laser& laser) const {
    return settings_.window && settings_.window->velocity > 0
               ? std::min(laser.gone_at, settings_.window->start)
               : laser.gone_at;
  }

  /// The solver's grid where the window is now.
  Grid grid_now() const {
    Grid grid = solver_.domain().grid();
    grid.origin = settings_.grid_at(solver_.steps_done()).origin;
    return grid;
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

  void add_face_energies(std::vector<Scalar>& scalars, const std::string& prefix,
                         const ByFace<std::optional<double>>& own) const {
    for (int axis = 0; axis < 3; ++axis) {
      for (const int side : {low, high}) {
        if (!own[axis][side]) continue;
        scalars.push_back(
            {text(prefix, settings_.grid.axis_name(axis), side == low ? "_low" : "_high"),
             ranks_.sum(*own[axis][side])});
      }
    }
  }

  std::string name_;
  const Settings& settings_;
  mpi::Communicator ranks_;
  Execution execution_;
  Solver solver_;
  std::vector<Given> given_;
  std::vector<Preparation> preparations_;
  State<Real> more_state_;  ///< Beside the solver's; a window leaves it alone.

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

  State<Real> all_state() {
    State<Real> fields = solver_.state();
    append(fields, more_state_);
    return fields;
  }

  std::vector<double> values_of(const Given& given, const Box& box) const {
    return values_on(box, [&](const Index& p) { return value_of(given, p); });
  }

  /// Fills the plane that has just come in and many of those to follow, as far as the run goes.
  void fill_ahead(Given& given) {
    Field<Real>& field = *given.field;
    const auto further = std::clamp<std::int64_t>(last_plane_ - settings_.grid.cells[0] - shift_, 0,
                                                  field.planes_ahead());
    const Box box = detail::slabs(field.front(1 + static_cast<int>(further))).front();
    field.write_ahead(execution_, box.extent(0), values_of(given, box));
    given.planes_ready = box.extent(0);
  }

  void plan_shift() {
    window_->plan_shift(schedule_, execution_);
    ++shift_;
    for (Given& given : given_) {
      if (given.field->owned().empty()) continue;
      if (given.planes_ready == 0) fill_ahead(given);
      --given.planes_ready;
    }
    arrive(shift_, false);
  }

  Schedule schedule_;
  std::int64_t last_plane_;  ///< In the laboratory, of the physical cells at the end of the run.
  std::optional<Window<Real>> window_;
  std::int64_t shift_ = 0;
};

}  // namespace anechoic::app
