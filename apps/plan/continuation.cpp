#include <anechoic/apps/plan/bands.hpp>
#include <anechoic/apps/plan/continuation.hpp>
#include <cmath>

namespace anechoic::app {

std::function<double(const Index&, const Expression::Arguments&)> continuation(
    const Settings& settings, Stagger stagger) {
  if (settings.particles.continued.zero()) return {};
  const Grid& grid = settings.grid;
  const pml::Band band = maxwell_bands(settings)[0][low];
  const double frequency = (band.min_frequency + band.max_frequency) / 2;
  return [=, &settings](const Index& p, const Expression::Arguments& at) {
    double filled = 1;
    double blur = 0;
    for (int axis = settings.window ? 1 : 0; axis < grid.dimensions(); ++axis) {
      const int side = p[axis] < grid.cells[axis] ? low : high;
      const int twice = 2 * p[axis] + (has(stagger, axis) ? 1 : 0);
      const int depth = side == low ? -twice : twice - 2 * grid.cells[axis];
      if (depth < 0 || settings.maxwell->faces[axis][side].layer_cells == 0) continue;
      // The face's node also makes up for what the next one inside lacks.
      filled *= depth == 0 ? 0.5 - 1.0 / 64 : 0;
      blur = std::max(
          blur, std::pow(grid.cell_size[axis], 2) * (1 + settings.particles.smoothing[axis]) / 4);
    }
    if (filled == 1) return 0.0;
    // Shapes blur both the field and the current, so to a wave that meets the face head-on the
    // particles seem thinner than they are.
    const double density = settings.particles.continued(at);
    return (1 - filled) * density *
           std::exp(-blur * std::max(0.0, frequency * frequency - density));
  };
}

}  // namespace anechoic::app
