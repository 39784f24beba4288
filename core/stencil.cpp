#include <algorithm>
#include <anechoic/core/stencil.hpp>

namespace anechoic {
namespace {

/// A quarter of the largest eigenvalue of −Δ² ∂² along an axis. Along r it is that of the whole
/// transverse Laplacian, rounded up, and grows with the highest mode.
double stiffness(const Grid& grid, int axis) {
  if (!grid.cylindrical() || axis == 0) return 1;
  constexpr std::array<double, 4> lowest_modes{1.2105, 1.5914, 4.5234, 9.5105};
  const int m = grid.modes - 1;
  return m < 4 ? lowest_modes.at(m) : 1.0 * m * m + 0.51;
}

}  // namespace

Reach Stencil::reach(FieldKind pushed) const {
  return pushed == FieldKind::electric ? Reach{1, 0} : Reach{0, 1};
}

Width Stencil::ghosts() const {
  const Reach of_b = reach(FieldKind::magnetic);
  Width widest;
  for (int axis = 0; axis < 3; ++axis)
    widest[axis] = std::max({1, of_b.below[axis], of_b.above[axis]});
  return widest;
}

double Stencil::time_step_limit(const Grid& grid, double density) const {
  double sum = 0;
  for (int axis = 0; axis < grid.dimensions(); ++axis)
    sum += stiffness(grid, axis) * std::pow(grid.cell_size[axis], -2);
  const double in_vacuum = 1 / std::sqrt(sum);
  return density > 0 ? 1 / std::sqrt(1 / (in_vacuum * in_vacuum) + density / 4) : in_vacuum;
}

double Stencil::density_limit(const Grid& grid, double dt) const {
  return 4 * (std::pow(dt, -2) - std::pow(time_step_limit(grid), -2));
}

DispersionRelation::DispersionRelation(const Stencil& /*stencil*/, const Grid& grid, double dt)
    : grid_(grid), dt_(dt) {}

double DispersionRelation::term(int axis, const Wavevector& k) const {
  if (axis >= grid_.dimensions()) return k[axis] * k[axis];
  return std::pow(centred_difference(k[axis], grid_.cell_size[axis]), 2);
}

double DispersionRelation::squared(const Wavevector& k) const {
  return term(0, k) + term(1, k) + term(2, k);
}

double DispersionRelation::half_slope(int axis, const Wavevector& k) const {
  const double h = grid_.cell_size[axis];
  return axis < grid_.dimensions() ? std::sin(k[axis] * h) / h : k[axis];
}

double DispersionRelation::wavenumber(int axis, double frequency, const Wavevector& k) const {
  double left = std::pow(centred_difference(frequency, dt_), 2);
  for (int other = 0; other < 3; ++other) left -= other == axis ? 0 : term(other, k);
  const double h = grid_.cell_size[axis];
  return axis < grid_.dimensions() ? 2 / h * std::asin(std::sqrt(left) * h / 2) : std::sqrt(left);
}

}  // namespace anechoic
