#include <anechoic/apps/pic/kernels/random.hpp>
#include <anechoic/apps/pic/loading/lattice_loader.hpp>
#include <anechoic/apps/support/array_function.hpp>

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
void LatticeLoader::for_each_filled_site(int cell, std::int64_t window_offset,
                                         const Visit& visit) const {
  std::vector<Site> along;
  add_sites(along, 0, cell, window_offset);
  const bool round = domain_.grid().cylindrical();
  for (const Site& z : across_[1]) {
    const double cos = std::cos(z.position);
    const double sin = std::sin(z.position);
    for (const Site& x : along) {
      for (const Site& y : across_[0]) {
        const Where where{x.position, y.position, round ? y.position * cos : z.position,
                          round ? y.position * sin : 0};
        if (const double density = settings_.density(where); density > 0)
          visit(Particle{{x.node, y.node, z.node},
                         {x.offset, y.offset, z.offset},
                         {cos, sin},
                         {},
                         density,
                         0},
                std::array{x.number, y.number, z.number}, where);
      }
    }
  }
}

void LatticeLoader::rehearse(int cell, std::int64_t window_offset) const {
  app::rehearse([&] {
    for_each_filled_site(cell, window_offset,
                         [&](const auto& /*p*/, const auto& /*site*/, const Where& where) {
                           for (const Distribution& part : settings_.momentum) part(where);
                         });
  });
}

std::int64_t LatticeLoader::count() const {
  std::int64_t count = 0;
  for (int cell = 0; cell < domain_.grid().cells[0]; ++cell) {
    rehearse(cell, 0);
    for_each_filled_site(cell, 0, [&](const auto&... /*site*/) { ++count; });
  }
  return count;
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
  rehearse(cell, window_offset);
  for_each_filled_site(
      cell, window_offset,
      [&](Particle p, const std::array<std::uint64_t, 3>& site, const Where& where) {
        p.id = (site[0] * sites_along(1) + site[1]) * sites_along(2) + site[2];
        p.weight *= (grid.cylindrical() ? p.node[1] + p.offset[1] : 1) /
                    static_cast<double>(Box{{}, per_cell}.volume());
        p.charge = settings_.initial_number();
        for (int c = 0; c < 3; ++c) p.u[c] = settings_.momentum[c](where);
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
      });
  return particles;
}

}  // namespace anechoic::pic
