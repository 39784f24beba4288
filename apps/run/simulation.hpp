// A deck made ready to step, from its start or from a checkpoint.
#pragma once

#include <anechoic/apps/plan/settings.hpp>
#include <anechoic/apps/run/time_loop.hpp>

namespace anechoic::app {

struct RunOptions {
  std::string output;  ///< By default that of the restart. With neither, nothing is written.
  std::string restart;
  bool overwrite = false;
};

class Simulation {
 public:
  /// Collective. For bad input it throws InputError, and has written nothing.
  Simulation(const DeckOptions& deck, const RunOptions& options, const mpi::Communicator& ranks);
  Simulation(const Simulation&) = delete;
  Simulation& operator=(const Simulation&) = delete;

  const Settings& settings() const { return settings_; }
  const LayerPlan& layers() const { return layers_; }
  const mpi::Communicator& ranks() const { return ranks_; }
  const Models& models() const { return models_; }
  std::int64_t step() const { return loop_->record().step; }
  TimeLoop& loop() { return *loop_; }
  double seconds() const { return clock_.seconds(); }

 private:
  Stopwatch clock_;
  mpi::Communicator ranks_;
  Settings settings_;
  LayerPlan layers_;
  Models models_;
  std::optional<TimeLoop> loop_;
};

}  // namespace anechoic::app
