// A batch system's warning that time is up.
#pragma once

#include <csignal>
#include <initializer_list>

namespace anechoic::app {

/// Not 0 once a signal has asked for a clean stop.
inline volatile std::sig_atomic_t stop_signalled = 0;

/// From now on SIGTERM, SIGUSR1 and SIGINT ask for a clean stop. A second SIGINT kills.
inline void catch_stop_signals() {
  for (const int number : {SIGTERM, SIGUSR1, SIGINT}) {
    struct sigaction action {};
    action.sa_handler = [](int /*number*/) { stop_signalled = 1; };
    action.sa_flags = SA_RESTART | (number == SIGINT ? SA_RESETHAND : 0);
    sigaction(number, &action, nullptr);
  }
}

}  // namespace anechoic::app
