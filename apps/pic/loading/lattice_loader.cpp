#include <anechoic/apps/pic/kernels/random.hpp>
#include <anechoic/apps/pic/loading/lattice_loader.hpp>

namespace anechoic::pic {

LatticeLoader::LatticeLoader(const SpeciesSettings& settings, std::uint64_t seed,
                             const Domain& domain)
    : settings_(settings), seed_(seed), domain_(domain), home_(home_of(domain)) {
  const Grid& grid = domain.grid();
  for (int axis = 1; axis < grid.dimensions(); ++axis) {
    for (int cell = 0; cell < grid.cells[axis]; ++cell) add_sites(across_[axis - 1], axis, cell, 0);
  }
  const int spokes = grid.dimensions() == 2 ? settings.per_cell[2] : 0;
  for (int n = 0; n < spokes; ++n)
    across_[1].push_back(
        {0, 0, grid.cylindrical() ? 2 * pi * (n + 0.5) / spokes : 0, std::uint64_t{1} * n});
}

void LatticeLoader::add_sites(std::vector<Site>& sites, int axis, int cell,
                              std::int64_t window_offset) const {
  const Grid& grid = domain_.grid();
  const int count = settings_.per_cell[axis];
  for (int n = 0; n < count; ++n) {
    const double part = (n + 0.5) / count;
    const int next = part < 0.5 ? 0 : 1;
    const bool wraps =
        cell + next == grid.cells[axis] && domain_.face(axis, low).boundary == Boundary::periodic;
    const int node = wraps ? 0 : cell + next;
    if (!home_.contains(axis, node)) continue;
    sites.push_back({moved_by(node, window_offset), part - next,
                     grid.origin[axis] +
                         (static_cast<double>(cell + window_offset) + part) * grid.cell_size[axis],
                     static_cast<std::uint64_t>((cell + window_offset) * count + n)});
  }
}

template <class Visit>
void LatticeLoader::for_filled_sites(int cell, std::int64_t window_offset,
                                     const Visit& visit) const {
  const Grid& grid = domain_.grid();
  const auto sites_along = [&](int axis) {
    return std::uint64_t{1} * settings_.per_cell[axis] *
           (axis < grid.dimensions() ? grid.cells[axis] : 1);
  };
  std::vector<Site> along;
  add_sites(along, 0, cell, window_offset);
  std::vector<Particle> particles;
  std::vector<Where> places;
  std::vector<double> densities;
  const auto flush = [&] {
    settings_.density.evaluate(places, densities);
    std::size_t filled = 0;
    for (std::size_t n = 0; n < places.size(); ++n) {
      if (densities[n] <= 0) continue;
      places[filled] = places[n];
      particles[filled] = particles[n];
      particles[filled++].weight = densities[n];
    }
    places.resize(filled);
    particles.resize(filled);
    visit(particles, places);
    places.clear();
    particles.clear();
  };
  for (const Site& z : across_[1]) {
    const double cos = std::cos(z.position);
    const double sin = std::sin(z.position);
    for (const Site& x : along) {
      for (const Site& y : across_[0]) {
        places.push_back({x.position, y.position,
                          grid.cylindrical() ? y.position * cos : z.position,
                          grid.cylindrical() ? y.position * sin : 0});
        particles.push_back({{x.node, y.node, z.node},
                             {x.offset, y.offset, z.offset},
                             {cos, sin},
                             {},
                             0,
                             (x.number * sites_along(1) + y.number) * sites_along(2) + z.number});
        if (places.size() == app::Formula::batch_size) flush();
      }
    }
  }
  flush();
}

std::int64_t LatticeLoader::count() const {
  std::size_t count = 0;
  for (int cell = 0; cell < domain_.grid().cells[0]; ++cell)
    for_filled_sites(cell, 0,
                     [&](const auto& sites, const auto& /*places*/) { count += sites.size(); });
  return static_cast<std::int64_t>(count);
}

std::vector<Particle> LatticeLoader::plane(int cell, std::int64_t window_offset,
                                           double window_velocity) const {
  const double spread = std::sqrt(settings_.temperature / settings_.mass);
  std::vector<Particle> particles;
  std::array<std::vector<double>, 3> momentum;
  const auto load = [&](const std::vector<Particle>& sites, const std::vector<Where>& places) {
    for (int c = 0; c < 3; ++c) settings_.momentum[c].evaluate(places, momentum[c]);
    for (std::size_t n = 0; n < sites.size(); ++n) {
      Particle p = sites[n];
      p.weight *= (domain_.grid().cylindrical() ? p.node[1] + p.offset[1] : 1) /
                  static_cast<double>(Box{{}, settings_.per_cell}.volume());
      p[charge_slot] = settings_.initial_number();
      for (int c = 0; c < 3; ++c) p.u[c] = momentum[c][n];
      // A plasma that streams meets the front of a window faster or slower than one at rest.
      if (window_velocity > 0)
        p.weight *=
            1 - p.u[0] / std::hypot(1.0, std::hypot(p.u[0], p.u[1], p.u[2])) / window_velocity;
      if (spread > 0) {
        Random<double> random(seed_, p.id);
        std::array<double, 4> normal{};
        random.two_normal(normal[0], normal[1]);
        random.two_normal(normal[2], normal[3]);
        for (int c = 0; c < 3; ++c) p.u[c] += spread * normal[c];
      }
      if (p.weight > 0) particles.push_back(p);
    }
  };
  for_filled_sites(cell, window_offset, load);
  return particles;
}

}  // namespace anechoic::pic
