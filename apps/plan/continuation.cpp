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

pml::RangeOnBox plasma_range(const Settings& settings, const Domain& domain, std::int64_t shift) {
  return [density = settings.density_for_layers(), &domain, shift](const Box& box, Stagger at) {
    pml::DensityRange range;
    for_each_value(
        density, points_of(box),
        [&](const Index& p) { return arguments_in_window(domain, p, at, shift); },
        [&](const Index&, const Formula::Arguments&, double value) { range.include(value); });
    return range;
  };
}

}  // namespace anechoic::app
