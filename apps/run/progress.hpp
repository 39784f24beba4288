// One line on a terminal, rewritten as a run goes on.
#pragma once

#include <unistd.h>

#include <anechoic/apps/support/format.hpp>
#include <anechoic/apps/support/stopwatch.hpp>
#include <cstdint>
#include <cstdlib>
#include <iostream>

namespace anechoic::app {

class Progress {
 public:
  /// Silent unless `speaks` is set and standard output is a terminal.
  Progress(bool speaks, std::int64_t first_step, std::int64_t last_step, double cells)
      : visible_(speaks && writes_to_terminal()),
        first_step_(first_step),
        last_step_(last_step),
        cells_(cells) {}
  ~Progress() {
    if (shown_at_ > 0) std::cout << clear_line << std::flush;
  }
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;

  void show(std::int64_t step, double particle_steps) {
    const double now = clock_.seconds();
    if (!visible_ || step == first_step_ || (shown_at_ > 0 && now - shown_at_ < 0.2)) return;
    shown_at_ = now;
    const double rate = static_cast<double>(step - first_step_) / now;
    std::cout << clear_line << "step " << step << " of " << last_step_ << ", "
              << speed(rate * cells_, particle_steps / now) << ", "
              << duration(static_cast<double>(last_step_ - step) / rate) << " left" << std::flush;
  }

 private:
  static constexpr const char* clear_line = "\r\033[K";

  // Open MPI gives each rank a terminal of its own, so it is the launcher's output that counts.
  static bool writes_to_terminal() {
    if (isatty(STDOUT_FILENO) == 0) return false;
    if (std::getenv("OMPI_COMM_WORLD_SIZE") == nullptr) return true;
    std::string target(64, '\0');
    const std::string link = text("/proc/", getppid(), "/fd/1");
    return readlink(link.c_str(), target.data(), target.size()) > 0 &&
           (target.rfind("/dev/pts/", 0) == 0 || target.rfind("/dev/tty", 0) == 0);
  }

  bool visible_;
  std::int64_t first_step_;
  std::int64_t last_step_;
  double cells_;
  Stopwatch clock_;
  double shown_at_ = 0;
};

}  // namespace anechoic::app
