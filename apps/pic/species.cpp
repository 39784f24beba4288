#include <anechoic/apps/pic/bunch_file.hpp>
#include <anechoic/apps/pic/migration.hpp>
#include <anechoic/apps/pic/species.hpp>

namespace anechoic::pic {

template <class Real>
Species<Real>::Species(const Population& population, int number, const Surroundings& around,
                       const Coupling<Real>& coupling)
    : population_(population),
      around_(around),
      coupling_(coupling),
      seed_(scrambled(scrambled(population.seed) + number)),
      lattice_(population, seed_, around.domain),
      store_(around.domain, population.ionisable.has_value()),
      sweeps_(around.domain, around.dt, around.envelope.has_value()) {}

template <class Real>
void Species<Real>::load(const Execution& execution) {
  if (population_.file) return load_file(execution);
  store_.reserve(execution, lattice_.count());
  for (int cell = 0; cell < around_.domain.grid().cells[0]; ++cell)
    store_.append(execution, lattice_.plane(cell, 0, 0));
}

template <class Real>
void Species<Real>::load_file(const Execution& execution) {
  const Domain& domain = around_.domain;
  std::vector<Particle> own;
  BunchReader(*population_.file, domain.grid(), around_.units)
      .read(population_.mass, [&](std::uint64_t row, const Phase& phase, double weight) {
        std::optional<Particle> p =
            particle_at(phase, weight, domain.grid(), periodic_axes(domain));
        if (!p || !store_.bins().home.contains(p->node)) return;
        p->id = row;
        p->charge = population_.initial_number();
        own.push_back(*p);
      });
  store_.append(execution, own);
}

template <class Real>
Edges<Real> Species<Real>::edges_at(const Moment& moment) const {
  const Domain& domain = around_.domain;
  const Grid& grid = domain.grid();
  Edges<Real> edges{};
  edges.quiet = edges.home = edges.alive = store_.bins().home;
  edges.quiet.lo[0] += static_cast<int>(moment.shift_after - moment.shift);
  edges.cells = grid.cells;
  edges.faces = face_nodes(domain, population_.ends_at_faces);
  edges.periodic = periodic_axes(domain);
  for (int axis = 0; axis < grid.dimensions(); ++axis) {
    const bool periodic = has(edges.periodic, axis);
    const bool from_face = !periodic && domain.face(axis, low).boundary != Boundary::axis;
    edges.alive = edges.alive.spanning(
        axis, -domain.face(axis, low).layer_cells,
        grid.cells[axis] + domain.face(axis, high).layer_cells + (periodic ? 0 : 1));
    edges.quiet =
        edges.quiet.clipped(axis, from_face ? reach : 0, grid.cells[axis] - (periodic ? 0 : reach));
    edges.pushed = edges.pushed.spanning(axis, periodic ? -1 : 0, 2 * grid.cells[axis] + 1);
    for (const int side : {low, high}) {
      const bool face = side == low ? from_face : !periodic;
      edges.walls[axis][side] = face ? population_.walls[axis][side] : Wall::open;
      edges.fading[axis][side] = coupling_.fading().rows(axis, side);
    }
  }
  edges.thermal_spread = static_cast<Real>(std::sqrt(population_.temperature / population_.mass));
  edges.occasion = scrambled(seed_ + 1 + moment.step);
  edges.departures = store_.list();
  return edges;
}

template <class Real>
StepData<Real> Species<Real>::data_at(const Moment& moment) const {
  const Grid& grid = around_.domain.grid();
  StepData<Real> data{};
  data.particles = store_.columns();
  data.fields = coupling_.fields().view();
  data.edges = edges_at(moment);
  for (int c = 0; c < 6; ++c) data.background[c] = static_cast<Real>(around_.background[c]);
  const double charge = population_.unit_charge();
  data.kick = static_cast<Real>(charge * around_.dt / (2 * population_.mass));
  data.ratio = static_cast<Real>(charge / population_.mass);
  data.response = static_cast<Real>(charge * charge / population_.mass);
  data.half_step = static_cast<Real>(around_.dt / 2);
  for (int c = 0; c < 3; ++c) {
    const double size =
        c < grid.dimensions() ? grid.cell_size[c] : (grid.cylindrical() ? grid.cell_size[1] : 1);
    data.cells_a_step[c] = static_cast<Real>(around_.dt / size);
    data.amount[c] = static_cast<Real>(charge * size / around_.dt);
    data.inverse_size[c] = static_cast<Real>(1 / size);
  }
  data.modes = grid.modes;
  data.shift = moment.shift;
  data.next_shift = static_cast<int>(moment.shift_after - moment.shift);
  return data;
}

template <class Real>
void Species<Real>::release_into(const Execution& execution, Species& electrons) {
  electrons_ = &electrons;
  ionisation_.emplace(execution, population_, electrons.population_, around_);
}

template <class Real>
void Species<Real>::ionise(const Execution& execution, const Moment& moment) {
  if (!ionisation_) return;
  electrons_->store_.append(execution, ionisation_->release(execution, store_, data_at(moment),
                                                            scrambled(~seed_ + moment.step)));
}

template <class Real>
void Species<Real>::advance(const Execution& execution, const Moment& moment) {
  const Domain& domain = around_.domain;
  const bool shifts = moment.shift_after > moment.shift;
  const bool keeps_order = population_.frozen && domain.frame() == Frame::fixed && moment.step > 0;
  if (!keeps_order && moment.step % steps_between_sorts(domain.grid(), around_.dt) == 0) {
    store_.sort(execution, moment.shift);
    shift_at_sort_ = moment.shift;
  }
  if (!population_.frozen) {
    StepData<Real> data = data_at(moment);
    const auto sweep = [&](Purpose purpose, const Mesh<Real>& current) {
      data.purpose = purpose;
      sweeps_.step(execution, store_, data, current.view(),
                   static_cast<int>(moment.shift - shift_at_sort_));
    };
    if (coupling_.unfaded()) sweep(Purpose::before_fading, *coupling_.unfaded());
    sweep(Purpose::advance, coupling_.current());
  } else if (shifts) {
    sweeps_.leave_behind(execution, store_, data_at(moment));
  } else {
    return;
  }
  if (around_.ranks.size() > 1)
    store_.append(execution,
                  migrate(store_.take_departures(execution), around_, moment.shift_after));
  if (shifts && !population_.file)
    store_.append(execution, lattice_.plane(domain.grid().cells[0] - 1, moment.shift_after,
                                            around_.window_velocity));
}

template <class Real>
void Species<Real>::deposit_charge(const Execution& execution, std::int64_t shift) const {
  sweeps_.deposit_charge(execution, store_, shift, population_.unit_charge(),
                         face_nodes(around_.domain, population_.ends_at_faces),
                         coupling_.charge().view());
}

template <class Real>
void Species<Real>::deposit_current(const Execution& execution, std::int64_t shift) const {
  if (population_.frozen) return;
  // A step back in time, with the opposite charge.
  StepData<Real> data = data_at({0, shift, shift});
  data.purpose = Purpose::free_flight;
  data.kick = 0;
  // An envelope still slows the particles.
  if (!around_.envelope) data.edges.pushed = {};
  for (int c = 0; c < 3; ++c) {
    data.cells_a_step[c] *= -1;
    data.amount[c] *= -1;
  }
  sweeps_.step(execution, store_, data, coupling_.current().view(),
               static_cast<int>(shift - shift_at_sort_));
}

template <class Real>
void Species<Real>::deposit_susceptibility(const Execution& execution, std::int64_t shift) const {
  if (population_.frozen) return;
  StepData<Real> data = data_at({0, shift, shift});
  data.purpose = Purpose::susceptibility;
  sweeps_.step(execution, store_, data, coupling_.current().view(),
               static_cast<int>(shift - shift_at_sort_));
}

template class Species<float>;
template class Species<double>;

}  // namespace anechoic::pic
