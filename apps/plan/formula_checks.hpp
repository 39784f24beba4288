// Finds bad formulas before a run does.
#pragma once

#include <anechoic/apps/plan/settings.hpp>

namespace anechoic::app {

/// These throw InputError for a formula that is not finite where, or when, a run would sample it.
void check_formulas(const Settings& settings);
void check_time_formulas(const Settings& settings);

}  // namespace anechoic::app
