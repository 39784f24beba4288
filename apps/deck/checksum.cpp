#include <anechoic/apps/deck/checksum.hpp>
#include <anechoic/apps/support/format.hpp>
#include <cmath>

namespace anechoic::app {
namespace {

using Ranges = std::array<Interval, 4>;

double weighted_sum(const Formula& function, const Ranges& ranges) {
  constexpr int points = 4096;
  // Steps of an additive recurrence that fills four dimensions evenly.
  constexpr Formula::Arguments step{0.8566748839, 0.7338918566, 0.6287067210, 0.5385972572};
  // Filters have eight variables, of which the last four stay 0.
  std::vector<std::array<double, 8>> at(points);
  for (int n = 0; n < points; ++n) {
    for (std::size_t k = 0; k < step.size(); ++k)
      at[n][k] = ranges[k].from + std::fmod(0.5 + n * step[k], 1.0) * ranges[k].length();
  }
  std::vector<double> values;
  try {
    function.or_zero().evaluate(at, values);
  } catch (const std::exception&) {
    return 0;  // The function need not be defined where the run does not ask for it.
  }
  double total = 0;
  for (int n = 0; n < points; ++n) total += values[n] * (1 + 1.0 * n / points);
  return total;
}

}  // namespace

std::string checksum_of(const Formula& function, const Input& input) {
  const Grid& grid = input.grid;
  Ranges box{};
  Ranges round_zero{};
  Ranges unit{};
  for (int n = 0; n < 4; ++n) {
    const int axis = std::min(n, grid.dimensions() - 1);
    box[n] = {grid.origin[axis], grid.origin[axis] + grid.length(axis)};
    round_zero[n] = {-grid.length(axis) / 2, grid.length(axis) / 2};
    unit[n] = {0, 1};
  }
  // A fixed length ahead is sampled and not the window's whole way, since a restart may move its
  // stop.
  Ranges ahead = box;
  constexpr double box_lengths = 30;
  if (input.window) ahead[0].to += box_lengths * grid.length(0);
  double sum = 0;
  for (const Ranges& ranges : {box, ahead, round_zero, unit}) sum += weighted_sum(function, ranges);
  return "; checksum " + scientific(sum, 8);
}

}  // namespace anechoic::app
