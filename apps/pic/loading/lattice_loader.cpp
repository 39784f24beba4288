#include <anechoic/apps/pic/kernels/maxwell_juettner.hpp>
#include <anechoic/apps/pic/loading/lattice_loader.hpp>

namespace anechoic::pic {
namespace {

/// The fraction of a turn by which a ring is turned. Steps by the inverse powers of the plastic
/// number spread neighbouring rings evenly.
double turn_of_ring(std::uint64_t along_x, std::uint64_t along_r) {
  return static_cast<double>(along_x * 0xC13FA9A902A6328F + along_r * 0x91E10DA5C79E7B1C) * 0x1p-64;
}

/// A normal spread of √θ along each axis. A plasma has that while θ ≪ 1.
std::array<double, 3> normal_momentum(const std::array<double, 3>& theta, Random<double>& random) {
  std::array<double, 4> normal{};
  random.two_normal(normal[0], normal[1]);
  random.two_normal(normal[2], normal[3]);
  return {std::sqrt(theta[0]) * normal[0], std::sqrt(theta[1]) * normal[1],
          std::sqrt(theta[2]) * normal[2]};
}

std::vector<Where> places_of(const std::vector<Site>& sites) {
  std::vector<Where> places;
  places.reserve(sites.size());
  for (const Site& site : sites) places.push_back(site.where);
  return places;
}

}  // namespace

LatticeLoader::LatticeLoader(const SpeciesSettings& settings, std::uint64_t seed,
                             const Context& context)
    : settings_(settings),
      seed_(seed),
      context_(context),
      home_(home_of(context.domain)),
      periodic_(periodic_axes(context.domain)) {
  const Grid& grid = context.grid;
  for (int axis = 1; axis < 3 && settings.from_density(); ++axis) {
    const bool in_space = axis < grid.dimensions();
    for (int cell = 0; cell < (in_space ? grid.cells[axis] : 1); ++cell) {
      for (int n = 0; n < settings.per_cell[axis] && (!in_space || reaches(axis, cell)); ++n)
        across_[axis - 1].push_back(cell * settings.per_cell[axis] + n);
    }
  }
}

int LatticeLoader::node_of(int axis, int cell, double part) const {
  const int node = cell + (part < 0.5 ? 0 : 1);
  return node == context_.grid.cells[axis] && has(periodic_, axis) ? 0 : node;
}

bool LatticeLoader::reaches(int axis, int cell) const {
  return home_.contains(axis, node_of(axis, cell, 0)) ||
         home_.contains(axis, node_of(axis, cell, 1));
}

Site LatticeLoader::site_at(std::int64_t cell, int along_x, int along_y, int along_z) const {
  const app::DeckGrid& grid = context_.grid;
  const Index& per_cell = settings_.per_cell;
  const auto sites_along = [&](int axis) {
    return std::uint64_t{1} * per_cell[axis] * (axis < grid.dimensions() ? grid.cells[axis] : 1);
  };
  const auto number = static_cast<std::uint64_t>(cell * per_cell[0] + along_x);
  Site site{};
  Particle& p = site.particle;
  p.id = (number * sites_along(1) + along_y) * sites_along(2) + along_z;
  const Index along{along_x, along_y, along_z};
  std::array<double, 3> part{};
  for (int axis = 0; axis < 3; ++axis)
    part[axis] = (along[axis] % per_cell[axis] + 0.5) / per_cell[axis];
  if (settings_.loading == Loading::random) {
    Random<double> random(~seed_, p.id);
    for (double& one : part) one = random.uniform();
  } else if (grid.cylindrical() && grid.modes == 1 && !context_.as_in_format_2) {
    // One mode needs few particles round the axis, and they must not all lie in one plane.
    part[2] += turn_of_ring(number, along_y) / per_cell[2];
  }
  if (grid.one_dimensional) part[1] = 0;
  site.part = part[0];
  site.where[0] = grid.origin[0] + (static_cast<double>(cell) + part[0]) * grid.cell_size[0];
  for (int axis = 1; axis < grid.dimensions(); ++axis) {
    const int across = along[axis] / per_cell[axis];
    p.node[axis] = node_of(axis, across, part[axis]);
    p.offset[axis] = part[axis] - (part[axis] < 0.5 ? 0 : 1);
    site.where[axis] = grid.origin[axis] + (across + part[axis]) * grid.cell_size[axis];
  }
  if (grid.cylindrical()) {
    p.azimuth[0] = std::cos(2 * pi * part[2]);
    p.azimuth[1] = std::sin(2 * pi * part[2]);
    for (int c = 0; c < 2; ++c) site.where[2 + c] = site.where[1] * p.azimuth[c];
  }
  p[charge_slot] = settings_.initial_number();
  return site;
}

void LatticeLoader::for_sites(std::int64_t cell, bool checked, const Visit& visit) const {
  if (settings_.density.zero()) return;
  const auto evaluate = [checked](const app::Formula& formula, const std::vector<Where>& places,
                                  std::vector<double>& out) {
    (checked ? formula : formula.or_zero()).evaluate(places, out);
  };
  const auto each = [&](const auto& take) {
    for (const int z : across_[1]) {
      for (int x = 0; x < settings_.per_cell[0]; ++x) {
        for (const int y : across_[0]) {
          const Site site = site_at(cell, x, y, z);
          if (home_.contains(1, site.particle.node[1]) && home_.contains(2, site.particle.node[2]))
            take(site);
        }
      }
    }
  };
  const auto per_cell = static_cast<double>(Box{{}, settings_.per_cell}.volume());
  std::vector<double> values;
  app::for_each_batch<Site>(each, [&](const std::vector<Site>& all) {
    evaluate(settings_.density, places_of(all), values);
    std::vector<Site> filled;
    for (std::size_t n = 0; n < all.size(); ++n) {
      if (values[n] <= 0) continue;
      Particle& p = filled.emplace_back(all[n]).particle;
      p.weight =
          values[n] * ((context_.grid.cylindrical() ? p.node[1] + p.offset[1] : 1) / per_cell);
    }
    const std::vector<Where> places = places_of(filled);
    for (int c = 0; c < 3; ++c) {
      evaluate(settings_.momentum[c], places, values);
      for (std::size_t n = 0; n < filled.size(); ++n) filled[n].particle.u[c] = values[n];
    }
    visit(filled);
  });
}

bool LatticeLoader::place(Site& site, int cell, double part, std::int64_t window_offset) const {
  const int node = node_of(0, cell, part);
  site.particle.node[0] = moved_by(node, window_offset);
  site.particle.offset[0] = part - (part < 0.5 ? 0 : 1);
  return home_.contains(0, node);
}

void LatticeLoader::finish(const std::vector<Site>& sites, std::vector<Particle>& particles) const {
  std::array<std::vector<double>, 3> temperature;
  if (!settings_.cold()) {
    const std::vector<Where> places = places_of(sites);
    for (int c = 0; c < 3; ++c) settings_.temperature[c].evaluate(places, temperature[c]);
  }
  for (std::size_t n = 0; n < sites.size(); ++n) {
    if (!(sites[n].particle.weight > 0)) continue;
    Particle& p = particles.emplace_back(sites[n].particle);
    if (settings_.cold()) continue;
    std::array<double, 3> theta{};
    for (int c = 0; c < 3; ++c) {
      if (temperature[c][n] < 0)
        settings_.temperature[c].refuse(sites[n].where.data(), "is negative");
      theta[c] = temperature[c][n] / settings_.mass;
    }
    Random<double> random(seed_, p.id);
    const bool beam = std::hypot(p.u[0], p.u[1], p.u[2]) >= beam_momentum;
    const std::array<double, 3> thermal = beam || context_.as_in_format_2
                                              ? normal_momentum(theta, random)
                                              : thermal_momentum(theta, random);
    for (int c = 0; c < 3; ++c) p.u[c] += thermal[c];
  }
}

std::int64_t LatticeLoader::count() const {
  std::int64_t count = 0;
  for (int cell = 0; cell < context_.grid.cells[0]; ++cell) {
    if (!reaches(0, cell)) continue;
    for_sites(cell, true, [&](const std::vector<Site>& sites) {
      for (const Site& site : sites)
        count += home_.contains(0, node_of(0, cell, site.part)) ? 1 : 0;
    });
  }
  return count;
}

std::vector<Particle> LatticeLoader::plane(int cell, std::int64_t window_offset) const {
  std::vector<Particle> particles;
  if (!reaches(0, cell)) return particles;
  for_sites(cell + window_offset, true, [&](const std::vector<Site>& sites) {
    std::vector<Site> own;
    for (Site site : sites) {
      if (!place(site, cell, site.part, window_offset)) continue;
      const auto& [ux, uy, uz] = site.particle.u;
      // Format 2 made up for a plasma's flow through the front by its weights.
      if (context_.as_in_format_2 && window_offset > 0)
        site.particle.weight *=
            1 - ux / std::hypot(1.0, std::hypot(ux, uy, uz)) / context_.window_velocity;
      own.push_back(site);
    }
    finish(own, particles);
  });
  return particles;
}

}  // namespace anechoic::pic
