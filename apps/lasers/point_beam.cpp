#include <anechoic/apps/lasers/point_beam.hpp>

namespace anechoic::app {

Sampler PointBeam::sampler(const BeamComponent& part, const MeshPoints& points) const {
  return [this, part, points](double time) {
    const Grid& grid = points.grid;
    std::vector<Complex> values;
    values.reserve(points.box.volume());
    for_each_point(points.box, [&](const Index& p) {
      Point x{};
      for (int axis = 0; axis < grid.dimensions(); ++axis)
        x[axis] = grid.position(axis, p[axis], points.stagger);
      if (grid.cylindrical()) {
        values.push_back(part.kind ? field_in_plane(part, x, p[2], time) : mean_potential(x, time));
      } else {
        values.push_back(part.kind ? field(part, x, time)[part.component] : potential(x, time));
      }
    });
    return values;
  };
}

Complex PointBeam::field_in_plane(const BeamComponent& part, const Point& x, int plane,
                                  double time) const {
  const auto at_angle = [&](double theta) {
    const double c = std::cos(theta);
    const double s = std::sin(theta);
    const ComplexVector f = field(part, {x[0], x[1] * c, x[1] * s}, time);
    return ComplexVector{f[0], c * f[1] + s * f[2], c * f[2] - s * f[1]}[part.component];
  };
  const int mode = (plane + 1) / 2;
  const bool sine = plane > 0 && plane % 2 == 0;
  if (highest_mode() == 0) return mode == 1 ? at_angle(sine ? pi / 2 : 0) : 0;
  const int angles = highest_mode() + mode + 2;
  Complex sum;
  for (int n = 0; n < angles; ++n) {
    const double theta = 2 * pi * n / angles;
    sum += at_angle(theta) * (sine ? std::sin(mode * theta) : std::cos(mode * theta));
  }
  return sum * ((mode == 0 ? 1.0 : 2.0) / angles);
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
