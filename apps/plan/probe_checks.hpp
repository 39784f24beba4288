// Warns of probes that will not read what their user expects.
#pragma once

#include <anechoic/apps/plan/settings.hpp>

namespace anechoic::app {

/// `list` is [[probe]] of a deck without mistakes.
void warn_of_probes(const Entry& list, const Settings& settings);

}  // namespace anechoic::app
