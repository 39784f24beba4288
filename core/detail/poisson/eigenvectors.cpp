#include <algorithm>
#include <anechoic/core/detail/poisson/eigenvectors.hpp>
#include <anechoic/core/grid.hpp>
#include <cmath>

namespace anechoic::detail {
namespace {

/// Hartley's waves, cos + sin.
Eigenvectors periodic_waves(const AxisMatrix& matrix) {
  const std::size_t size = matrix.mass.size();
  const auto count = static_cast<double>(size);
  Eigenvectors all;
  for (std::size_t k = 0; k < size; ++k) {
    all.values.push_back(4 * matrix.coupling[0] / matrix.mass[0] *
                         std::pow(std::sin(pi * static_cast<double>(k) / count), 2));
    std::vector<double>& wave = all.vectors.emplace_back(size);
    for (std::size_t n = 0; n < size; ++n) {
      const double phase = 2 * pi * static_cast<double>(k * n % size) / count;
      wave[n] = (std::cos(phase) + std::sin(phase)) / std::sqrt(count * matrix.mass[0]);
    }
  }
  return all;
}

/// The next pivot of K − λV. A zero is nudged, which no result notices.
double next_pivot(double diagonal, double coupling, double pivot) {
  const double next = diagonal - coupling * coupling / pivot;
  return next == 0 ? 1e-16 * coupling + 1e-150 : next;
}

/// By bisection, for all at once: K − λV has as many negative pivots as there are eigenvalues below
/// λ.
std::vector<double> eigenvalues(const AxisMatrix& matrix) {
  const std::size_t size = matrix.mass.size();
  double width = 0;
  for (std::size_t n = 0; n < size; ++n)
    width = std::max(width, 2 * matrix.diagonal[n] / matrix.mass[n]);
  std::vector<double> values(size);
  for (int bit = 0; bit < 60; ++bit) {
    width /= 2;
    std::vector<double> pivots(size, 1);
    std::vector<double> below(size);
    for (std::size_t n = 0; n < size; ++n) {
      const double diagonal = matrix.diagonal[n];
      const double mass = matrix.mass[n];
      const double coupling = n > 0 ? matrix.coupling[n - 1] : 0;
      for (std::size_t k = 0; k < size; ++k) {
        pivots[k] = next_pivot(diagonal - (values[k] + width) * mass, coupling, pivots[k]);
        below[k] += pivots[k] < 0 ? 1 : 0;
      }
    }
    for (std::size_t k = 0; k < size; ++k)
      values[k] += below[k] <= static_cast<double>(k) ? width : 0;
  }
  return values;
}

/// By a twisted factorisation (Fernando, 1997): elimination from both ends meets where the vector
/// is largest.
std::vector<double> eigenvector(const AxisMatrix& matrix, double value) {
  const std::size_t size = matrix.mass.size();
  const auto shifted = [&](std::size_t n) { return matrix.diagonal[n] - value * matrix.mass[n]; };
  std::vector<double> up(size);
  std::vector<double> down(size);
  for (std::size_t n = 0, m = size - 1; n < size; ++n, --m) {
    up[n] = next_pivot(shifted(n), n > 0 ? matrix.coupling[n - 1] : 0, n > 0 ? up[n - 1] : 1);
    down[m] = next_pivot(shifted(m), n > 0 ? matrix.coupling[m] : 0, n > 0 ? down[m + 1] : 1);
  }
  const auto misfit = [&](std::size_t n) {
    return std::abs(up[n] + down[n] - shifted(n)) / matrix.mass[n];
  };
  std::size_t twist = 0;
  for (std::size_t n = 1; n < size; ++n) twist = misfit(n) < misfit(twist) ? n : twist;
  std::vector<double> vector(size, 1);
  for (std::size_t n = twist; n-- > 0;) vector[n] = matrix.coupling[n] * vector[n + 1] / up[n];
  for (std::size_t n = twist + 1; n < size; ++n)
    vector[n] = matrix.coupling[n - 1] * vector[n - 1] / down[n];
  double norm = 0;
  for (std::size_t n = 0; n < size; ++n) norm += matrix.mass[n] * vector[n] * vector[n];
  for (double& part : vector) part /= std::sqrt(norm);
  return vector;
}

}  // namespace

Eigenvectors eigenvectors_of(const AxisMatrix& matrix) {
  if (matrix.periodic) return periodic_waves(matrix);
  Eigenvectors all{eigenvalues(matrix), {}};
  for (const double value : all.values) all.vectors.push_back(eigenvector(matrix, value));
  return all;
}

}  // namespace anechoic::detail
