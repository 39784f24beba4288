// A batch system's warning that time is up.
#pragma once

namespace anechoic::app {

/// From now on SIGTERM, SIGUSR1 and SIGINT ask for a clean stop. A second SIGINT kills.
void catch_stop_signals();

bool stop_signalled();

}  // namespace anechoic::app
