// The leapfrog is stable while dt ≤ Δx and dt² Λ ≤ 2 + 2 √(1 + ω0²dt²), where Λ is the largest
// eigenvalue of minus the spatial operator, χ included.
#include <algorithm>
#include <anechoic/envelope/scheme.hpp>

namespace anechoic::envelope {
namespace {

double plus_transverse_eigenvalue(double sum, const Grid& grid) {
  for (int axis = 1; axis < grid.dimensions(); ++axis)
    sum += (grid.cylindrical() ? 4.842 : 4) * std::pow(grid.cell_size[axis], -2);
  return sum;
}

double largest_along_x(double dx) { return 2 / (dx * dx) * (1 + std::sqrt(1 + dx * dx)); }

/// Calls visit(eigenvalue along x, M) for waves all over the band.
template <class Visit>
void for_each_wave(double dx, const Visit& visit) {
  constexpr int waves = 2048;
  const Filter filter(dx);
  for (int n = 0; n < waves; ++n) {
    const double theta = 2 * pi * (n + 0.5) / waves - std::atan(dx);
    visit(2 * (1 - std::cos(theta)) / (dx * dx) + 2 * std::sin(theta) / dx, filter.symbol(theta));
  }
}

}  // namespace

// M = (1 + cos(θ + φ))/(1 + cos φ) · (1 + t sin θ + b (cos θ − 1)), with tan φ = Δx and t =
// tan(φ/2). The second factor makes M = 1 − θ²/2 near 0, which cancels the time step's error in a
// plasma.
Filter::Filter(double dx) {
  const double phi = std::atan(dx);
  const double t = std::tan(phi / 2);
  const double b = 0.5 - 1.5 * t * t;
  const double first_0 = 1 / (1 + std::cos(phi));
  const std::complex<double> first_1 = std::polar(first_0 / 2, phi);
  const std::complex<double> second_1(b / 2, -t / 2);
  factors_ = {first_0 * (1 - b) + 2 * std::real(first_1 * std::conj(second_1)),
              first_0 * second_1 + first_1 * (1 - b), first_1 * second_1};
}

double Filter::symbol(double theta) const {
  const std::complex<double> step = std::polar(1.0, theta);
  return std::real(factors_[0] + 2.0 * step * (factors_[1] + step * factors_[2]));
}

double Filter::slope(double theta) const {
  const std::complex<double> step = std::polar(1.0, theta);
  return -2 * std::imag(step * (factors_[1] + 2.0 * step * factors_[2]));
}

double time_step_limit(const Grid& grid, double max_susceptibility, const Stencil& stencil) {
  const double dx = grid.cell_size[0];
  double largest = largest_along_x(dx);
  if (stencil.kind() == Stencil::ndfx) {
    const double across = plus_transverse_eigenvalue(max_susceptibility, grid);
    for_each_wave(dx,
                  [&](double along, double m) { largest = std::max(largest, along + m * across); });
  } else {
    largest = plus_transverse_eigenvalue(largest, grid) + max_susceptibility;
  }
  return std::min(dx, 2 * std::sqrt(largest + 1) / largest);
}

double susceptibility_limit(const Grid& grid, double dt, const Stencil& stencil) {
  const double dx = grid.cell_size[0];
  const double allowed = 2 * (1 + std::sqrt(1 + dt * dt)) / (dt * dt);
  if (stencil.kind() != Stencil::ndfx)
    return allowed - plus_transverse_eigenvalue(largest_along_x(dx), grid);
  double across = HUGE_VAL;
  for_each_wave(dx,
                [&](double along, double m) { across = std::min(across, (allowed - along) / m); });
  return across - plus_transverse_eigenvalue(0, grid);
}

}  // namespace anechoic::envelope
