// Takes the models from a step to the end, or to a stop that was asked for.
#pragma once

#include <anechoic/apps/output/summary.hpp>
#include <anechoic/apps/run/progress.hpp>
#include <anechoic/apps/run/recorder.hpp>

namespace anechoic::app {

class TimeLoop {
 public:
  /// `clock` has run since the program began.
  TimeLoop(const Setup& setup, const Models& models, const std::filesystem::path& folder,
           std::int64_t first_step, const Stopwatch& clock);

  /// Collective. Everything that it throws is a failure while running, not bad input.
  RunRecord run();

 private:
  void loop();
  bool must_stop() const;
  void advance();
  void checkpoint();
  void summarise(const std::string& status);

  Setup setup_;
  const Models& models_;
  std::filesystem::path folder_;
  Stopwatch clock_;
  Recorder recorder_;
  Probes probes_;
  RunRecord record_;
  std::int64_t stretch_;  ///< Steps between two looks at the clock and the signals.
  double stretch_seconds_ = 0;
  double checkpoint_seconds_ = 0;
};

}  // namespace anechoic::app
