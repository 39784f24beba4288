#include <anechoic/pml/field_formula.hpp>

namespace anechoic::pml {
namespace {

vectors::Complex in_plane(const VectorFormula& formula, int component, const vectors::Point& x,
                          double time, int plane, int highest_mode) {
  const auto at_angle = [&](double theta) {
    const double c = std::cos(theta);
    const double s = std::sin(theta);
    const vectors::ComplexVector f = formula({x[0], x[1] * c, x[1] * s}, time);
    return vectors::ComplexVector{f[0], c * f[1] + s * f[2], c * f[2] - s * f[1]}[component];
  };
  const int mode = (plane + 1) / 2;
  const bool sine = plane > 0 && plane % 2 == 0;
  if (highest_mode == 0) return mode == 1 ? at_angle(sine ? pi / 2 : 0) : 0;
  const int angles = highest_mode + mode + 2;
  vectors::Complex sum;
  for (int n = 0; n < angles; ++n) {
    const double theta = 2 * pi * n / angles;
    sum += at_angle(theta) * (sine ? std::sin(mode * theta) : std::cos(mode * theta));
  }
  return sum * ((mode == 0 ? 1.0 : 2.0) / angles);
}

}  // namespace

Sampler sample_formula(VectorFormula formula, int component, const Grid& grid, const Box& box,
                       Stagger stagger, int highest_mode) {
  return [=, field = std::move(formula)](double time) {
    std::vector<vectors::Complex> values;
    values.reserve(box.volume());
    for_each_point(box, [&](const Index& p) {
      vectors::Point x{};
      for (int axis = 0; axis < grid.dimensions(); ++axis)
        x[axis] = grid.position(axis, p[axis], stagger);
      values.push_back(grid.cylindrical() ? in_plane(field, component, x, time, p[2], highest_mode)
                                          : field(x, time)[component]);
    });
    return values;
  };
}

}  // namespace anechoic::pml
