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
      container_(context.domain, settings.ionisable.has_value()),
      sweeps_(context.domain, context.dt, context.envelope.has_value()) {}

template <class Real>
void Species<Real>::load(const Execution& execution) {
  if (settings_.file) return load_file(execution);
  container_.reserve(execution, loader_.count());
  for (int cell = 0; cell < context_.domain.grid().cells[0]; ++cell)
    container_.append(execution, loader_.plane(cell, 0, 0));
}

template <class Real>
void Species<Real>::load_file(const Execution& execution) {
  const Domain& domain = context_.domain;
  std::vector<Particle> own;
  BunchReader(*settings_.file, domain.grid(), context_.units)
      .read(settings_.mass, [&](std::uint64_t row, const Phase& phase, double weight) {
        std::optional<Particle> p =
            particle_at(phase, weight, domain.grid(), periodic_axes(domain));
        if (!p || !container_.bins().home.contains(p->node)) return;
        p->id = row;
        p->charge = settings_.initial_number();
        own.push_back(*p);
      });
  container_.append(execution, own);
}

template <class Real>
Boundaries<Real> Species<Real>::boundaries_at(const Step& step) const {
  const Domain& domain = context_.domain;
  const Grid& grid = domain.grid();
  Boundaries<Real> boundaries{};
  boundaries.quiet = boundaries.home = boundaries.alive = container_.bins().home;
  boundaries.quiet.lo[0] += static_cast<int>(step.window_offset_after - step.window_offset);
  boundaries.cells = grid.cells;
  boundaries.faces = face_nodes(domain, settings_.continued);
  boundaries.periodic = periodic_axes(domain);
  for (int axis = 0; axis < grid.dimensions(); ++axis) {
    const bool periodic = has(boundaries.periodic, axis);
    const bool from_face = !periodic && domain.face(axis, low).boundary != Boundary::axis;
    boundaries.alive = boundaries.alive.spanning(
        axis, -domain.face(axis, low).layer_cells,
        grid.cells[axis] + domain.face(axis, high).layer_cells + (periodic ? 0 : 1));
    boundaries.quiet = boundaries.quiet.clipped(axis, from_face ? reach : 0,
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
StepData<Real> Species<Real>::data_at(const Step& step) const {
  const Grid& grid = context_.domain.grid();
  StepData<Real> data{};
  data.particles = container_.arrays();
  data.fields = coupling_.fields().view();
  data.boundaries = boundaries_at(step);
  for (int c = 0; c < 6; ++c) data.background[c] = static_cast<Real>(context_.background[c]);
  const double charge = settings_.unit_charge();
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
  data.modes = grid.modes;
  data.window_offset = step.window_offset;
  data.window_step = static_cast<int>(step.window_offset_after - step.window_offset);
  return data;
}

template <class Real>
void Species<Real>::release_into(const Execution& execution, Species& electrons) {
  electrons_ = &electrons;
  ionisation_.emplace(execution, settings_, electrons.settings_, context_);
}

template <class Real>
void Species<Real>::ionise(const Execution& execution, const Step& step) {
  if (!ionisation_) return;
  electrons_->container_.append(
      execution,
      ionisation_->release(execution, container_, data_at(step), scrambled(~seed_ + step.number)));
}

template <class Real>
void Species<Real>::advance(const Execution& execution, const Step& step) {
  const Domain& domain = context_.domain;
  const bool shifts = step.window_offset_after > step.window_offset;
  const bool keeps_order = settings_.frozen && domain.frame() == Frame::fixed && step.number > 0;
  if (!keeps_order && step.number % steps_between_sorts(domain.grid(), context_.dt) == 0) {
    container_.sort(execution, step.window_offset);
    offset_at_sort_ = step.window_offset;
  }
  if (!settings_.frozen) {
    StepData<Real> data = data_at(step);
    const auto sweep = [&](Purpose purpose, const ParticleMesh<Real>& current) {
      data.purpose = purpose;
      sweeps_.step(execution, container_, data, current.view(),
                   static_cast<int>(step.window_offset - offset_at_sort_));
    };
    if (coupling_.unfaded()) sweep(Purpose::before_fading, *coupling_.unfaded());
    sweep(Purpose::advance, coupling_.current());
  } else if (shifts) {
    sweeps_.leave_behind(execution, container_, data_at(step));
  } else {
    return;
  }
  if (context_.ranks.size() > 1)
    container_.append(execution, migrate(container_.take_departures(execution), context_,
                                         step.window_offset_after));
  if (shifts && !settings_.file)
    container_.append(execution, loader_.plane(domain.grid().cells[0] - 1, step.window_offset_after,
                                               context_.window_velocity));
}

template <class Real>
void Species<Real>::deposit_charge(const Execution& execution, std::int64_t window_offset) const {
  sweeps_.deposit_charge(execution, container_, window_offset, settings_.unit_charge(),
                         face_nodes(context_.domain, settings_.continued),
                         coupling_.charge().view());
}

template <class Real>
void Species<Real>::deposit_current(const Execution& execution, std::int64_t window_offset) const {
  if (settings_.frozen) return;
  // A step back in time, with the opposite charge.
  StepData<Real> data = data_at({0, window_offset, window_offset});
  data.purpose = Purpose::free_flight;
  data.kick = 0;
  // An envelope still slows the particles.
  if (!context_.envelope) data.boundaries.pushed = {};
  for (int c = 0; c < 3; ++c) {
    data.cells_a_step[c] *= -1;
    data.amount[c] *= -1;
  }
  sweeps_.step(execution, container_, data, coupling_.current().view(),
               static_cast<int>(window_offset - offset_at_sort_));
}

template <class Real>
void Species<Real>::deposit_susceptibility(const Execution& execution,
                                           std::int64_t window_offset) const {
  if (settings_.frozen) return;
  StepData<Real> data = data_at({0, window_offset, window_offset});
  data.purpose = Purpose::susceptibility;
  sweeps_.step(execution, container_, data, coupling_.current().view(),
               static_cast<int>(window_offset - offset_at_sort_));
}

template class Species<float>;
template class Species<double>;

}  // namespace anechoic::pic
