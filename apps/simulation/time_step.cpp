#include <anechoic/apps/simulation/time_step.hpp>
#include <anechoic/core/yee.hpp>

namespace anechoic::app {

double time_step_limit(const Settings& settings) { return yee_time_step_limit(settings.grid); }

}  // namespace anechoic::app
