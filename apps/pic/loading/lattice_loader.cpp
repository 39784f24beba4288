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
  for (Site& z : across_[1]) z.azimuth = {std::cos(z.position), std::sin(z.position)};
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
  const bool round = domain_.grid().cylindrical();
  std::vector<Site> along;
  add_sites(along, 0, cell, window_offset);
  std::vector<Sites> sites;
  std::vector<Where> places;
  std::vector<double> densities;
  const auto flush = [&] {
    settings_.density.evaluate(places, densities);
    std::size_t filled = 0;
    for (std::size_t n = 0; n < places.size(); ++n) {
      if (densities[n] <= 0) continue;
      sites[filled] = sites[n];
      places[filled] = places[n];
      densities[filled++] = densities[n];
    }
    places.resize(filled);
    visit(places, sites, densities);
    places.clear();
    sites.clear();
  };
  for (const Site& z : across_[1]) {
    for (const Site& x : along) {
      for (const Site& y : across_[0]) {
        sites.push_back({&x, &y, &z});
        places.push_back({x.position, y.position, round ? y.position * z.azimuth[0] : z.position,
                          round ? y.position * z.azimuth[1] : 0});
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
                     [&](const auto& places, const auto&... /*rest*/) { count += places.size(); });
  return static_cast<std::int64_t>(count);
}

std::vector<Particle> LatticeLoader::plane(int cell, std::int64_t window_offset,
                                           double window_velocity) const {
  const Grid& grid = domain_.grid();
  const Index& per_cell = settings_.per_cell;
  const auto sites_along = [&](int axis) {
    return std::uint64_t{1} * per_cell[axis] * (axis < grid.dimensions() ? grid.cells[axis] : 1);
  };
  const double spread = std::sqrt(settings_.temperature / settings_.mass);
  std::vector<Particle> particles;
  std::array<std::vector<double>, 3> momentum;
  const auto load = [&](const std::vector<Where>& places, const std::vector<Sites>& sites,
                        const std::vector<double>& densities) {
    for (int c = 0; c < 3; ++c) settings_.momentum[c].evaluate(places, momentum[c]);
    for (std::size_t n = 0; n < places.size(); ++n) {
      const auto& [x, y, z] = sites[n];
      Particle p{{x->node, y->node, z->node},
                 {x->offset, y->offset, z->offset},
                 {z->azimuth[0], z->azimuth[1]},
                 {momentum[0][n], momentum[1][n], momentum[2][n]},
                 densities[n],
                 (x->number * sites_along(1) + y->number) * sites_along(2) + z->number};
      p.weight *= (grid.cylindrical() ? p.node[1] + p.offset[1] : 1) /
                  static_cast<double>(Box{{}, per_cell}.volume());
      p[charge_slot] = settings_.initial_number();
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
