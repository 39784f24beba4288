#include <anechoic/apps/run/stop_signal.hpp>
#include <csignal>
#include <initializer_list>

namespace anechoic::app {
namespace {

volatile std::sig_atomic_t signalled = 0;

void note_signal(int /*number*/) { signalled = 1; }

}  // namespace

void catch_stop_signals() {
  for (const int number : {SIGTERM, SIGUSR1, SIGINT}) {
    struct sigaction action {};
    action.sa_handler = note_signal;
    action.sa_flags = SA_RESTART | (number == SIGINT ? SA_RESETHAND : 0);
    sigaction(number, &action, nullptr);
  }
}

bool stop_signalled() { return signalled != 0; }

}  // namespace anechoic::app
