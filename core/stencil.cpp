#include <algorithm>
#include <anechoic/core/stencil.hpp>
#include <stdexcept>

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

StencilCoefficients cole_karkkainen(const Grid& grid) {
  const auto sizes = grid.cell_size.begin();
  const double least = *std::min_element(sizes, sizes + grid.dimensions());
  std::array<double, 3> r{};
  for (int axis = 0; axis < grid.dimensions(); ++axis) r[axis] = std::pow(least / sizes[axis], 2);
  const double over_pairs = 1 / (r[0] * r[1] + r[1] * r[2] + r[2] * r[0]);
  StencilCoefficients ckc;
  for (int a = 0; a < grid.dimensions(); ++a) {
    const double others = r[(a + 1) % 3] * r[(a + 2) % 3];
    ckc.diagonal[a] = others * (1 - 2 * others * over_pairs) / 16;
    // Cowan's β weighs the four nearest points, to which the diagonal term also adds.
    for (const int b : {(a + 1) % 3, (a + 2) % 3})
      ckc.across[a][b] = r[b] * (1 - r[a] * others * over_pairs) / 8 + 2 * ckc.diagonal[a];
  }
  return ckc;
}

/// [ω]²/4 of the wave with these sin²(kΔ/2). It is linear in those along y and z.
double eigenvalue(const StencilCoefficients& stencil, const Grid& grid,
                  const std::array<double, 3>& sines) {
  double sum = 0;
  for (int axis = 0; axis < grid.dimensions(); ++axis) {
    sum += stiffness(grid, axis) * std::pow(grid.cell_size[axis], -2) * sines[axis] *
           stencil.factor(axis, sines);
  }
  return sum;
}

/// The least and the largest eigenvalue() of the mesh's waves.
std::pair<double, double> spectrum(const StencilCoefficients& stencil, const Grid& grid) {
  const int steps = stencil.along_x > 0 ? 256 : 4;
  std::pair<double, double> range{0, 0};
  for_each_point({{}, {steps + 1, 2, grid.dimensions() - 1}}, [&](const Index& p) {
    const double value = eigenvalue(stencil, grid, {1.0 * p[0] / steps, 1.0 * p[1], 1.0 * p[2]});
    range = {std::min(range.first, value), std::max(range.second, value)};
  });
  return range;
}

}  // namespace

double StencilCoefficients::factor(int axis, const std::array<double, 3>& sines) const {
  const int b = (axis + 1) % 3;
  const int c = (axis + 2) % 3;
  return 1 -
         4 * ((axis == 0 ? along_x * sines[0] : 0) + across[axis][b] * sines[b] +
              across[axis][c] * sines[c]) +
         16 * diagonal[axis] * sines[b] * sines[c];
}

const char* Stencil::name() const {
  return std::array{"yee", "ndfx", "ckc", "lehe", "custom"}[kind_];
}

StencilCoefficients Stencil::coefficients(const Grid& grid, double dt) const {
  if (kind_ == ckc) return cole_karkkainen(grid);
  StencilCoefficients coefficients = given_;
  if (grid.dimensions() == 2)
    coefficients = {given_.along_x, {{{0, given_.across[0][1]}, {given_.across[1][0]}}}};
  const double courant = dt / grid.cell_size[0];
  if (kind_ == lehe)
    coefficients.along_x = (1 - std::pow(std::sin(pi * courant / 2) / courant, 2)) / 4;
  for (int b = 1; b < grid.dimensions(); ++b) {
    if (kind_ == ndfx) coefficients.across[b][0] = 0.25;
    if (kind_ != lehe) continue;
    coefficients.across[b][0] = 0.125;
    coefficients.across[0][b] = std::pow(grid.cell_size[0] / grid.cell_size[b], 2) / 8;
  }
  return coefficients;
}

Reach Stencil::reach(FieldKind pushed) const {
  if (pushed == FieldKind::electric) return {1, 0};
  if (kind_ == yee) return {0, 1};
  return kind_ == ndfx ? Reach{{1, 0, 0}, 1, true} : Reach{1, {2, 1, 1}, true};
}

Width Stencil::ghosts() const {
  const Reach of_b = reach(FieldKind::magnetic);
  Width widest;
  for (int axis = 0; axis < 3; ++axis)
    widest[axis] = std::max({1, of_b.below[axis], of_b.above[axis]});
  return widest;
}

double Stencil::time_step_limit(const Grid& grid, double density) const {
  const auto limit_with = [&](double dt) {
    const auto [least, largest] = spectrum(coefficients(grid, dt), grid);
    if (!(least > -1e-12 * largest && std::isfinite(largest)))
      throw std::invalid_argument("the stencil's coefficients let waves grow with any time step");
    const double in_vacuum = 1 / std::sqrt(largest);
    return density > 0 ? 1 / std::sqrt(1 / (in_vacuum * in_vacuum) + density / 4) : in_vacuum;
  };
  double unstable = grid.cell_size[0];
  if (kind_ != lehe || limit_with(unstable) >= unstable) return limit_with(unstable);
  double stable = 0;
  for (int halving = 0; halving < 60; ++halving) {
    const double dt = (stable + unstable) / 2;
    (dt <= limit_with(dt) ? stable : unstable) = dt;
  }
  return stable;
}

double Stencil::density_limit(const Grid& grid, double dt) const {
  const double in_vacuum = 1 / std::sqrt(spectrum(coefficients(grid, dt), grid).second);
  return 4 * (std::pow(dt, -2) - std::pow(in_vacuum, -2));
}

// A layer damps a wave in proportion to the stretched part of d[ω]²/d[kx]².
double Stencil::stretched_share(const Grid& grid, double dt) const {
  const StencilCoefficients given = coefficients(grid, dt);
  double share = 1;

  for_each_point({{}, {2, 2, grid.dimensions() - 1}}, [&](const Index& p) {
    const auto at = [&](double along_x) { return std::array{along_x, 1.0 * p[1], 1.0 * p[2]}; };
    const double outer = given.factor(0, at(0));
    const double rise = eigenvalue(given, grid, at(1)) - eigenvalue(given, grid, at(0));
    const double whole =
        rise * std::pow(grid.cell_size[0], 2) + (p[0] == 0 ? 4 : -4) * given.along_x;
    if (outer < -1e-12) share = -1;
    if (whole < -1e-12) share = std::min(share, std::max(outer, 0.0) / (outer - whole));
  });
  return share;
}

DispersionRelation::DispersionRelation(const Stencil& stencil, const Grid& grid, double dt)
    : coefficients_(stencil.coefficients(grid, dt)),
      plain_(stencil.kind() == Stencil::yee),
      grid_(grid),
      dt_(dt) {}

double DispersionRelation::factor(int axis, const Wavevector& k) const {
  std::array<double, 3> sines{};
  for (int b = 0; b < grid_.dimensions() && !plain_; ++b)
    sines[b] = std::pow(std::sin(k[b] * grid_.cell_size[b] / 2), 2);
  return coefficients_.factor(std::min(axis, grid_.dimensions() - 1), sines);
}

double DispersionRelation::term(int axis, const Wavevector& k) const {
  const double difference =
      axis < grid_.dimensions() ? centred_difference(k[axis], grid_.cell_size[axis]) : k[axis];
  return difference * difference * factor(axis, k);
}

double DispersionRelation::squared(const Wavevector& k) const {
  return term(0, k) + term(1, k) + term(2, k);
}

std::pair<double, double> DispersionRelation::growth(int axis, Wavevector k) const {
  if (plain_) return {1, 0};
  const double h = grid_.cell_size[axis];
  const double quadratic = axis == 0 ? -4 * coefficients_.along_x : 0;
  k[axis] = 0;
  const double at_zero = squared(k);
  k[axis] = pi / h;
  return {(squared(k) - at_zero) * h * h / 4 - quadratic, quadratic};
}

double DispersionRelation::half_slope(int axis, const Wavevector& k) const {
  if (axis >= grid_.dimensions()) return k[axis] * factor(axis, k);
  const double h = grid_.cell_size[axis];
  const auto [linear, quadratic] = growth(axis, k);
  return std::sin(k[axis] * h) / h *
         (linear + (quadratic == 0 ? 0 : quadratic * (1 - std::cos(k[axis] * h))));
}

double DispersionRelation::wavenumber(int axis, double frequency, Wavevector k) const {
  k[axis] = 0;
  double left = std::pow(centred_difference(frequency, dt_), 2);
  for (int other = 0; other < 3; ++other) left -= term(other, k);
  if (axis >= grid_.dimensions()) return std::sqrt(left / factor(axis, k));
  const double h = grid_.cell_size[axis];
  const auto [linear, quadratic] = growth(axis, k);
  const double mean_slope = (linear + std::sqrt(linear * linear + quadratic * left * h * h)) / 2;
  return 2 / h * std::asin(std::sqrt(left / mean_slope) * h / 2);
}

}  // namespace anechoic
