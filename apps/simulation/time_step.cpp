#include <algorithm>
#include <anechoic/am_modes/maxwell.hpp>
#include <anechoic/apps/simulation/sampling.hpp>
#include <anechoic/apps/simulation/time_step.hpp>
#include <anechoic/core/yee.hpp>
#include <limits>

namespace anechoic::app {

double largest_value(const Expression& formula, const Grid& grid) {
  double largest = 0;
  survey(formula, grid, grid.closed_box(0), 0, [&](const Expression::Arguments& at, double value) {
    if (value < 0) formula.refuse(at, "is negative; keep it at 0 or above");
    largest = std::max(largest, value);
  });
  return largest;
}

double time_step_limit(const Settings& settings) {
  const Grid& grid = settings.grid;
  double limit = std::numeric_limits<double>::max();
  if (settings.maxwell)
    limit = grid.cylindrical() ? am_modes::time_step_limit(grid) : yee_time_step_limit(grid);
  if (settings.envelope) {
    limit = std::min(limit, envelope::time_step_limit(grid, settings.envelope->max_susceptibility));
  }
  return limit;
}

}  // namespace anechoic::app
