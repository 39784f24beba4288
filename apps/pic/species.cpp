#include <anechoic/apps/pic/species.hpp>
#include <random>

namespace anechoic::pic {
namespace {

using Particles = Kokkos::View<Particle*>;

enum Fate { goes_down = low, goes_up = high, stays, leaves };

/// Copies the particles of one fate to the end of a list, in their order.
struct Select {
  Particles from;
  Particles to;
  std::size_t first;
  Fate wanted;
  Index cells;
  Axes periodic;
  int dimensions;
  double slab[2];

  KOKKOS_FUNCTION Fate settle(Particle& p) const {
    Fate fate = p.x[0] < slab[low] ? goes_down : (p.x[0] >= slab[high] ? goes_up : stays);
    for (int axis = 0; axis < dimensions; ++axis) {
      if (has(periodic, axis)) {
        p.x[axis] -= cells[axis] * floor(p.x[axis] / cells[axis]);
      } else if (p.x[axis] < -0.5 || p.x[axis] > cells[axis] + 0.5) {
        // From here its shape touches no node inside the face.
        fate = leaves;
      }
    }
    return fate;
  }

  KOKKOS_FUNCTION void operator()(std::size_t number, std::size_t& place, bool final) const {
    Particle p = from(number);
    if (settle(p) != wanted) return;
    if (final) to(first + place) = p;
    ++place;
  }
};

struct KineticEnergy {
  Particles particles;

  KOKKOS_FUNCTION void operator()(std::size_t number, double& sum) const {
    const Particle& p = particles(number);
    const double squared = p.u[0] * p.u[0] + p.u[1] * p.u[1] + p.u[2] * p.u[2];
    sum += p.weight * squared / (1 + sqrt(1 + squared));
  }
};

}  // namespace

Species::Species(const Population& settings, unsigned seed, const Domain& domain,
                 const mpi::Communicator& ranks)
    : settings_(settings), domain_(domain), ranks_(ranks) {
  const Grid& grid = domain.grid();
  const Box lattice{{}, settings.per_cell};
  const Box cells = intersection(grid.box(), domain.owned());
  const double thermal = std::sqrt(settings.temperature / settings.mass);
  std::vector<double> packed;
  for (int x = cells.lo[0]; x < cells.hi[0]; ++x) {
    std::seed_seq seeds{seed, static_cast<unsigned>(x)};
    std::mt19937 random(seeds);
    std::normal_distribution<double> normal;
    for_each_point(cells.plane(0, x), [&](const Index& cell) {
      for_each_point(lattice, [&](const Index& site) {
        std::array<double, 3> place{};
        Event at{};
        for (int axis = 0; axis < grid.dimensions(); ++axis) {
          place[axis] = cell[axis] + (site[axis] + 0.5) / settings.per_cell[axis];
          at[axis] = grid.origin[axis] + place[axis] * grid.cell_size[axis];
        }
        const double density = settings.density(at);
        if (density <= 0) return;
        packed.insert(packed.end(), place.begin(), place.end());
        for (const Distribution& drift : settings.momentum)
          packed.push_back(drift(at) + thermal * normal(random));
        packed.push_back(density / static_cast<double>(lattice.volume()));
      });
    });
  }
  append(packed);
}

void Species::append(const std::vector<double>& packed) {
  const std::size_t total = count_ + packed.size() / reals_a_particle;
  if (total > particles_.size()) {
    Kokkos::View<Particle*> larger("anechoic::pic::particles", total + total / 8);
    const auto kept = std::make_pair(std::size_t{0}, count_);
    if (count_ > 0)
      Kokkos::deep_copy(Kokkos::subview(larger, kept), Kokkos::subview(particles_, kept));
    particles_ = larger;
    sorted_ = Particles("anechoic::pic::particles", larger.size());
  }
  if (total == count_) return;
  Kokkos::deep_copy(
      Kokkos::View<double*>(reinterpret_cast<double*>(particles_.data() + count_), packed.size()),
      HostSpan<const double>(packed.data(), packed.size()));
  count_ = total;
}

std::vector<double> Species::on_host(std::size_t first, std::size_t count) const {
  std::vector<double> packed(count * reals_a_particle);
  if (count == 0) return packed;
  Kokkos::deep_copy(
      HostSpan<double>(packed.data(), packed.size()),
      Kokkos::View<double*>(reinterpret_cast<double*>(particles_.data() + first), packed.size()));
  return packed;
}

void Species::advance(const Execution& execution, const Mesh& fields, const Mesh& current,
                      const Background& background, double dt) {
  const auto launch = [&](auto push) {
    for (int c = 0; c < 3; ++c) {
      push.background[c] = background.e[c];
      push.background[3 + c] = background.b[c];
      push.cell_size[c] = domain_.grid().cell_size[c];
    }
    Kokkos::parallel_for("anechoic::pic::push",
                         Kokkos::RangePolicy<Kokkos::LaunchBounds<256, 1>>(execution, 0, count_),
                         push);
  };
  if (domain_.grid().dimensions() == 3) {
    launch(Push<3>{particles_,
                   fields.access(),
                   current.access(),
                   {},
                   {},
                   dt,
                   settings_.charge,
                   settings_.mass});
  } else {
    launch(Push<2>{particles_,
                   fields.access(),
                   current.access(),
                   {},
                   {},
                   dt,
                   settings_.charge,
                   settings_.mass});
  }
  redistribute(execution);
}

void Species::redistribute(const Execution& execution) {
  const Grid& grid = domain_.grid();
  const auto connected = [&](int side) {
    return domain_.neighbour(0, side) != Domain::no_neighbour;
  };
  Select select{particles_,
                sorted_,
                0,
                stays,
                grid.cells,
                0,
                grid.dimensions(),
                {connected(low) ? domain_.owned().lo[0] : -HUGE_VAL,
                 connected(high) ? domain_.owned().hi[0] : HUGE_VAL}};
  for (int axis = 0; axis < grid.dimensions(); ++axis) {
    if (domain_.face(axis, low).boundary == Boundary::periodic) select.periodic |= only(axis);
  }
  std::array<std::size_t, 3> counts{};
  for (const Fate fate : {stays, goes_down, goes_up}) {
    if (fate != stays && !connected(fate)) continue;
    select.wanted = fate;
    Kokkos::parallel_scan("anechoic::pic::select", Kokkos::RangePolicy<>(execution, 0, count_),
                          select, counts[fate]);
    select.first += counts[fate];
  }
  execution.fence();
  std::swap(particles_, sorted_);
  count_ = counts[stays];
  const std::array<std::vector<double>, 2> leaving{
      on_host(count_, counts[goes_down]), on_host(count_ + counts[goes_down], counts[goes_up])};
  for (const int towards : {low, high})
    append(pass_along(domain_, ranks_, towards, leaving[towards]));
}

void Species::deposit_charge(const Execution& execution, const Mesh& density) const {
  Kokkos::parallel_for(
      "anechoic::pic::charge", Kokkos::RangePolicy<>(execution, 0, count_),
      DepositCharge{particles_, density.access(), domain_.grid().dimensions(), settings_.charge});
}

double Species::cell_volume() const {
  const Grid& grid = domain_.grid();
  return grid.cell_size[0] * grid.cell_size[1] * (grid.dimensions() == 3 ? grid.cell_size[2] : 1);
}

double Species::kinetic_energy(const Execution& execution) const {
  double sum = 0;
  Kokkos::parallel_reduce("anechoic::pic::energy", Kokkos::RangePolicy<>(execution, 0, count_),
                          KineticEnergy{particles_}, sum);
  return sum * settings_.mass * cell_volume();
}

}  // namespace anechoic::pic
