#include <anechoic/apps/plan/continuation.hpp>
#include <anechoic/apps/plan/sampling.hpp>

namespace anechoic::app {

std::function<double(const Index&, const Formula::Arguments&)> continuation(
    const Settings& settings, Stagger stagger) {
  if (settings.particles.continued.zero()) return {};
  return [stagger, &settings](const Index& p, const Formula::Arguments& at) {
    const Grid& grid = settings.grid;
    double filled = 1;
    for (int axis = settings.window ? 1 : 0; axis < grid.dimensions(); ++axis) {
      const int side = p[axis] < grid.cells[axis] ? low : high;
      const int twice = 2 * p[axis] + (has(stagger, axis) ? 1 : 0);
      const int depth = side == low ? -twice : twice - 2 * grid.cells[axis];
      if (depth >= 0 && settings.maxwell->faces[axis][side].layer_cells > 0)
        filled *= depth == 0 ? 0.5 : 0;
    }
    return filled == 1 ? 0 : (1 - filled) * settings.particles.continued(at);
  };
}

ByFace<double> plasma_spreads(const Settings& settings, const Domain& domain, pml::Spread over,
                              std::int64_t shift, int ahead, const mpi::Communicator& ranks) {
  const Formula density = settings.density_for_layers();
  const auto spreads = [&](const auto& value_at, const pml::Largest& largest) {
    const auto at = [&](const Index& p, Stagger stagger) {
      return value_at(arguments_in_window(domain, p, stagger, shift));
    };
    return pml::spreads(domain, at, over, largest, ahead);
  };
  const auto of_all_ranks = [&](std::vector<double> own) { return ranks.max(std::move(own)); };
  return spreads(density, of_all_ranks);
}

}  // namespace anechoic::app
