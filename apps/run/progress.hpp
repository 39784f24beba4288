// One line on a terminal, rewritten as a run goes on.
#pragma once

#include <chrono>
#include <cstdint>

namespace anechoic::app {

class Stopwatch {
 public:
  double seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

class Progress {
 public:
  /// Silent unless `speaks` is set and standard output is a terminal.
  Progress(bool speaks, std::int64_t first_step, std::int64_t last_step, double cells);
  ~Progress();
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;

  void show(std::int64_t step);

 private:
  bool visible_;
  std::int64_t first_step_;
  std::int64_t last_step_;
  double cells_;
  Stopwatch clock_;
  double shown_at_ = 0;
};

}  // namespace anechoic::app
