#include <anechoic/apps/pic/files/bunch_file.hpp>
#include <anechoic/apps/pic/species.hpp>
#include <anechoic/apps/pic/storage/migration.hpp>

namespace anechoic::pic {

template <class Real>
Species<Real>::Species(const SpeciesSettings& settings, int number, const Context& context,
                       const Coupling<Real>& coupling)
    : settings_(settings),
      context_(context),
      coupling_(coupling),
      seed_(scrambled(scrambled(settings.seed) + number)),
      loader_(settings, seed_, context.domain),
      container_(settings, context) {}

template <class Real>
void Species<Real>::load() {
  if (settings_.file) return load_file();
  container_.reserve(loader_.count());
  for (int cell = 0; cell < context_.domain.grid().cells[0]; ++cell)
    container_.append(loader_.plane(cell, 0, 0));
}

template <class Real>
void Species<Real>::load_file() {
  const Domain& domain = context_.domain;
  std::vector<Particle> own;
  BunchReader(*settings_.file, domain.grid(), context_.units)
      .read(settings_.mass, [&](std::uint64_t row, const Phase& phase, double weight) {
        std::optional<Particle> p =
            particle_at(phase, weight, domain.grid(), periodic_axes(domain));
        if (!p || !container_.bins().home.contains(p->node)) return;
        p->id = row;
        (*p)[charge_slot] = settings_.initial_number();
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
      boundaries.fading[axis][side] = coupling_.fading().rows(axis, side);
    }
  }
  boundaries.thermal_spread = static_cast<Real>(std::sqrt(settings_.temperature / settings_.mass));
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
  electrons_->container_.append(ionisation_->release(container_, data, random_key));
}

template <class Real>
void Species<Real>::sort_if_due() {
  const Domain& domain = context_.domain;
  const std::int64_t step = context_.step().number;
  if (settings_.frozen && domain.frame() == Frame::fixed && step > 0) return;
  if (step % steps_between_sorts(domain.grid(), context_.dt) == 0) container_.sort();
}

template <class Real>
void Species<Real>::push_and_deposit() const {
  if (!settings_.frozen) {
    if (coupling_.unfaded()) run_either<DepositUnfaded>(sweep(*coupling_.unfaded()));
    run_either<Advance>(sweep(coupling_.current()));
  } else if (context_.step().window_step > 0) {
    leave_behind(sweep(coupling_.current()));
  }
}

template <class Real>
void Species<Real>::migrate() {
  const auto [number, offset, moves] = context_.step();
  if (context_.ranks.size() == 1 || (settings_.frozen && moves == 0)) return;
  container_.append(pic::migrate(container_.take_departures(), context_.domain, offset + moves));
}

template <class Real>
void Species<Real>::load_window_front() {
  const auto [number, offset, moves] = context_.step();
  if (moves == 0 || settings_.file) return;
  const int front = context_.domain.grid().cells[0] - 1;
  container_.append(loader_.plane(front, offset + moves, context_.window_velocity));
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
