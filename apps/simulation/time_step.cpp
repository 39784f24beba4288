#include <anechoic/am_modes/maxwell.hpp>
#include <anechoic/apps/simulation/time_step.hpp>
#include <anechoic/core/yee.hpp>

namespace anechoic::app {

double time_step_limit(const Settings& settings) {
  const Grid& grid = settings.grid;
  return grid.cylindrical() ? am_modes::time_step_limit(grid) : yee_time_step_limit(grid);
}

}  // namespace anechoic::app
