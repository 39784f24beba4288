#include <anechoic/apps/pic/given_particles.hpp>
#include <anechoic/apps/pic/species.hpp>
#include <anechoic/apps/pic/storage/migration.hpp>
#include <anechoic/apps/support/format.hpp>
#include <anechoic/apps/support/memory.hpp>

namespace anechoic::pic {

template <class Real>
Species<Real>::Species(const SpeciesSettings& settings, int number, const Context& context,
                       const Coupling<Real>& coupling)
    : settings_(settings),
      context_(context),
      coupling_(coupling),
      seed_(scrambled(scrambled(settings.seed) + number)),
      loader_(settings, seed_, context),
      container_(settings, context),
      temperatures_(settings, context) {
  if (context.inflow && settings.streams()) inflow_.emplace(settings, context);
  if (!ReturnCurrent<Real>::applies(settings, context)) return;
  return_current_ =
      std::make_shared<ReturnCurrent<Real>>(settings, context, coupling.solver().state());
  coupling.solver().add(return_current_);
}

template <class Real>
void Species<Real>::growing(const std::function<void()>& job) const {
  try {
    job();
  } catch (const std::exception& error) {
    if (!app::is_out_of_memory(error)) throw;
    throw app::OutOfMemory(app::text(
        "step ", context_.step().number, ": no memory is left for more particles of the species ",
        settings_.name, ", of which this rank holds ", container_.bound(),
        "; use fewer particles, more nodes, or precision = \"single\""));
  }
}

template <class Real>
void Species<Real>::load() {
  growing([&] {
    if (!settings_.from_density()) return load_given();
    container_.reserve(loader_.count());
    for (int cell = 0; cell < context_.grid.cells[0]; ++cell)
      container_.append(loader_.plane(cell, 0));
  });
}

template <class Real>
void Species<Real>::load_given() {
  std::vector<Particle> own;
  for_each_given(settings_, context_.grid, context_.units,
                 [&](std::uint64_t row, const Phase& phase) {
                   std::optional<Particle> p =
                       particle_at(phase, context_.grid, periodic_axes(context_.domain));
                   if (!p || !container_.bins().home.contains(p->node)) return;
                   p->id = row;
                   own.push_back(*p);
                 });
  container_.append(own);
}

template <class Real>
Boundaries<Real> Species<Real>::boundaries_at(const Step& step) const {
  const Domain& domain = context_.domain;
  const Grid& grid = domain.grid();
  Boundaries<Real> boundaries{};
  boundaries.interior = boundaries.home = boundaries.alive = container_.bins().home;
  boundaries.interior.lo[0] += step.window_step;
  boundaries.cells = grid.cells;
  boundaries.faces = face_nodes(domain, settings_.continued);
  boundaries.periodic = periodic_axes(domain);
  for (int axis = 0; axis < grid.dimensions(); ++axis) {
    const bool periodic = has(boundaries.periodic, axis);
    const bool from_face = !periodic && domain.face(axis, low).boundary != Boundary::axis;
    boundaries.alive = boundaries.alive.spanning(
        axis, -domain.face(axis, low).layer_cells,
        grid.cells[axis] + domain.face(axis, high).layer_cells + (periodic ? 0 : 1));
    boundaries.interior = boundaries.interior.clipped(axis, from_face ? reach : 0,
                                                      grid.cells[axis] - (periodic ? 0 : reach));
    boundaries.pushed =
        boundaries.pushed.spanning(axis, periodic ? -1 : 0, 2 * grid.cells[axis] + 1);
    for (const int side : {low, high}) {
      const bool face = side == low ? from_face : !periodic;
      boundaries.walls[axis][side] = face ? settings_.walls[axis][side] : Wall::open;
      if (axis > 0 || !context_.ends_move())
        boundaries.fading[axis][side] = coupling_.fading().rows(axis, side);
      boundaries.temperatures[axis][side] = temperatures_.of(axis, side);
    }
  }
  if (context_.pushes_behind_rear())
    boundaries.pushed.lo[0] = -2 * std::max(0, domain.face(0, low).layer_cells - reach);
  // As a window starts, Gauss's law cannot count charge on the conductor in front.
  if (const auto& window = context_.window;
      window && window->speed > 0 && !context_.as_in_format_2 &&
      domain.face(0, high).layer_cells > 2 &&
      static_cast<double>(step.number) + 1 == std::floor(window->start))
    boundaries.alive.hi[0] -= 2;
  boundaries.relativistic = !context_.as_in_format_2;
  boundaries.random_key = scrambled(seed_ + 1 + step.number);
  boundaries.departures = container_.list();
  return boundaries;
}

template <class Real>
ParticleSweep<Real> Species<Real>::sweep(const ParticleMesh<Real>& target) const {
  const Grid& grid = context_.domain.grid();
  const Step step = context_.step();
  StepData<Real> data{};
  data.particles = container_.arrays();
  data.fields = coupling_.fields().view();
  data.boundaries = boundaries_at(step);
  for (int c = 0; c < 6; ++c) data.background[c] = static_cast<Real>(context_.background[c]);
  const double charge = settings_.unit_charge();
  data.unit_charge = static_cast<Real>(charge);
  data.kick = static_cast<Real>(charge * context_.dt / (2 * settings_.mass));
  data.ratio = static_cast<Real>(charge / settings_.mass);
  data.response = static_cast<Real>(charge * charge / settings_.mass);
  data.half_step = static_cast<Real>(context_.dt / 2);
  for (int c = 0; c < 3; ++c) {
    const double size =
        c < grid.dimensions() ? grid.cell_size[c] : (grid.cylindrical() ? grid.cell_size[1] : 1);
    data.cells_a_step[c] = static_cast<Real>(context_.dt / size);
    data.amount[c] = static_cast<Real>(charge * size / context_.dt);
    data.inverse_size[c] = static_cast<Real>(1 / size);
  }
  data.pusher = settings_.pusher;
  data.b_on_nodes = context_.gathers_along_light_line();
  data.modes = grid.modes;
  data.window_offset = step.window_offset;
  data.window_step = step.window_step;
  return {container_, data, target.view()};
}

template <class Real>
void Species<Real>::release_into(Species& electrons) {
  electrons_ = &electrons;
  ionisation_.emplace(settings_, electrons.settings_, context_);
}

template <class Real>
void Species<Real>::ionise() {
  if (!ionisation_) return;
  const std::uint64_t random_key = scrambled(~seed_ + context_.step().number);
  const StepData<Real> data = sweep(coupling_.current()).data;
  electrons_->growing(
      [&] { ionisation_->release(container_, data, random_key, electrons_->container_); });
}

template <class Real>
void Species<Real>::sort_if_due() {
  const Domain& domain = context_.domain;
  const std::int64_t step = context_.step().number;
  if (return_current_ && return_current_->due(step)) take_return_current();
  if (settings_.frozen && domain.frame() == Frame::fixed && step > 0) return;
  if (step % steps_between_sorts(domain.grid(), context_.dt) == 0) container_.sort();
}

template <class Real>
void Species<Real>::take_return_current() {
  growing([&] {
    container_.append(pic::migrate(return_current_->arrivals(loader_), context_.domain, 0));
  });
}

template <class Real>
void Species<Real>::push_and_deposit() {
  const auto onto = [&](const ParticleMesh<Real>& target) {
    ParticleSweep<Real> pass = sweep(target);
    if (settings_.test) {
      pass.data.response = 0;
      std::fill(std::begin(pass.data.amount), std::end(pass.data.amount), Real(0));
    }
    return pass;
  };
  if (!settings_.frozen) {
    temperatures_.update();
    if (coupling_.unfaded()) run_either<DepositUnfaded>(onto(*coupling_.unfaded()));
    if (coupling_.exits() && !settings_.test)
      deposit_exits(sweep(coupling_.current()), coupling_.exits()->arrays());
    run_either<Advance>(onto(coupling_.current()));

  } else if (context_.step().window_step > 0) {
    leave_behind(sweep(coupling_.current()));
  }
}

template <class Real>
void Species<Real>::migrate() {
  const Step step = context_.step();
  if (context_.ranks.size() == 1 || (settings_.frozen && step.window_step == 0)) return;
  growing([&] {
    container_.append(pic::migrate(container_.take_departures(), context_.domain,
                                   step.window_offset + step.window_step));
  });
}

template <class Real>
void Species<Real>::load_window_front() {
  const Step step = context_.step();
  if (!inflow_ && (step.window_step == 0 || !settings_.from_density())) return;
  growing([&] {
    container_.append(
        inflow_ ? inflow_->arrivals(loader_, step.number + 1)
                : loader_.plane(context_.grid.cells[0] - 1, step.window_offset + step.window_step));
  });
}

template <class Real>
void Species<Real>::deposit(Density density) const {
  if (density == Density::charge) return run<DepositCharge, false>(sweep(coupling_.charge()));
  if (settings_.frozen) return;
  ParticleSweep<Real> pass = sweep(coupling_.current());
  if (density == Density::susceptibility) return run<DepositSusceptibility, true>(pass);
  // A step back in time, with the opposite charge and without a force.
  pass.data.kick = 0;
  pass.data.half_step *= -1;
  // An envelope still slows the particles.
  if (!context_.envelope) pass.data.boundaries.pushed = {};
  for (int c = 0; c < 3; ++c) {
    pass.data.cells_a_step[c] *= -1;
    pass.data.amount[c] *= -1;
  }
  run_either<DepositLastCurrent>(pass);
}

template class Species<float>;
template class Species<double>;

}  // namespace anechoic::pic
