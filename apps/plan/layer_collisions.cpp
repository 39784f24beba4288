#include <algorithm>
#include <anechoic/apps/plan/layer_collisions.hpp>
#include <anechoic/apps/plan/sampling.hpp>
#include <cmath>

namespace anechoic::app {
namespace {

Interval plasma_frequencies(const Formula& density, const Grid& grid, const Box& box,
                            double most_points) {
  Interval range{HUGE_VAL, 0};
  for_each_sample(
      density, grid, box, 0,
      [&](const Formula::Arguments& /*at*/, double value) {
        const double frequency = std::sqrt(std::max(0.0, value));
        range = {std::min(range.from, frequency), std::max(range.to, frequency)};
      },
      most_points);
  return range;
}

bool has_absorbing_wall(const Settings& settings) {
  const std::vector<std::array<int, 2>> faces = faces_of(settings.grid);
  return std::any_of(faces.begin(), faces.end(), [&](const std::array<int, 2>& face) {
    return settings.maxwell->faces[face[0]][face[1]].radiates();
  });
}

}  // namespace

LayerCollisions::LayerCollisions(const Settings& settings, const Grid& track, int axis, int side) {
  const Formula density = settings.density_for_layers();
  const Grid& grid = settings.grid;
  const Box all = track.closed_box(0);
  const Box face = all.plane(axis, side == low ? 0 : grid.cells[axis]);
  const double velocity = settings.window ? settings.window->velocity : 0;
  if (velocity < 0.99) {
    const Interval range = plasma_frequencies(density, grid, velocity > 0 ? face : all, 1e5);
    const double spread = velocity > 0 || has_absorbing_wall(settings) ? range.to : range.length();
    spreads_ = {{spread, spread}};
    return;
  }
  // A fast window sees the face beside it alone, so a ramp counts only while it passes.
  constexpr int most_strides = 200;
  const int travel = track.cells[0] - grid.cells[0];
  const int stride = std::max(grid.cells[0] / 2, travel / most_strides) + 1;
  stride_ = stride * grid.cell_size[0];
  spreads_.resize(travel / stride + 1);
  Interval later{HUGE_VAL, 0};
  for (int n = travel / stride; n >= 0; --n) {
    const Box beside = face.spanning(0, n * stride, n * stride + grid.cells[0] + 64);
    const double spread = plasma_frequencies(density, grid, beside, 500).length();
    spreads_[n] = later = {std::min(later.from, spread), std::max(later.to, spread)};
  }
}

Interval LayerCollisions::spread_after(double path) const {
  return spreads_[static_cast<std::size_t>(
      std::min(path / stride_, static_cast<double>(spreads_.size() - 1)))];
}

}  // namespace anechoic::app
