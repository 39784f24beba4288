#include <anechoic/apps/lasers/point_beam.hpp>
#include <anechoic/pml/field_formula.hpp>

namespace anechoic::app {

Sampler PointBeam::sampler(const BeamComponent& part, const MeshPoints& points) const {
  if (part.kind) {
    return pml::sample_formula(
        [this, part](const Point& x, double time) { return field(part, x, time); }, part.component,
        points.grid, points.box, points.stagger, highest_mode());
  }
  return [this, points](double time) {
    const Grid& grid = points.grid;
    std::vector<Complex> values;
    values.reserve(points.box.volume());
    for_each_point(points.box, [&](const Index& p) {
      Point x{};
      for (int axis = 0; axis < grid.dimensions(); ++axis)
        x[axis] = grid.position(axis, p[axis], points.stagger);
      values.push_back(grid.cylindrical() ? mean_potential(x, time) : potential(x, time));
    });
    return values;
  };
}

Complex PointBeam::mean_potential(const Point& x, double time) const {
  const int angles = highest_mode() + 1;
  Complex sum;
  for (int n = 0; n < angles; ++n) {
    const double theta = 2 * pi * n / angles;
    sum += potential({x[0], x[1] * std::cos(theta), x[1] * std::sin(theta)}, time);
  }
  return sum / static_cast<double>(angles);
}

}  // namespace anechoic::app
