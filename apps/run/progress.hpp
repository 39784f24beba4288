// One line on a terminal, rewritten as a run goes on.
#pragma once

#include <anechoic/apps/support/stopwatch.hpp>
#include <cstdint>

namespace anechoic::app {

class Progress {
 public:
  /// Silent unless `speaks` is set and standard output is a terminal.
  Progress(bool speaks, std::int64_t first_step, std::int64_t last_step, double cells);
  ~Progress();
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;

  void show(std::int64_t step, double particle_steps);

 private:
  bool visible_;
  std::int64_t first_step_;
  std::int64_t last_step_;
  double cells_;
  Stopwatch clock_;
  double shown_at_ = 0;
};

}  // namespace anechoic::app
