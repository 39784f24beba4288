// Takes the models on from a step, and writes what is due on the way.
#pragma once

#include <anechoic/apps/output/folder_lock.hpp>
#include <anechoic/apps/output/summary.hpp>
#include <anechoic/apps/run/recorder.hpp>
#include <anechoic/apps/support/stopwatch.hpp>

namespace anechoic::app {

/// The calls that are not const are collective. All that they throw is a failure while running,
/// and not bad input.
class TimeLoop {
 public:
  /// Writes what is due at the first step, unless `folder` is empty. `clock` has run since the
  /// set-up began.
  TimeLoop(const RunContext& context, const Models& models, std::filesystem::path folder,
           std::int64_t first_step, const Stopwatch& clock);

  const RunRecord& record() const { return record_; }
  const std::filesystem::path& folder() const { return folder_; }

  /// Steps to the end, or to a stop that was asked for.
  void run();

  /// Takes at most so many steps, and few enough to return within a moment.
  void advance(std::int64_t most);
  /// Whether a signal has come, or checkpoint.wall_time is nearly up.
  bool must_stop();
  /// Leaves the folder ready for a restart. Further steps may follow.
  void stop();
  void checkpoint(const std::filesystem::path& folder);
  /// Notes in summary.json that the run was given up. It is not collective.
  void abandon();

 private:
  /// Runs a job, and notes a failure in summary.json before it passes that on.
  void while_running(const std::function<void()>& job);
  std::string explain(const std::exception& error) const;
  void take_steps(std::int64_t count);
  void write_what_is_due();
  RunStatus status_at_rest() const;
  void summarise(RunStatus status);
  void write_status(RunStatus status);

  RunContext context_;
  const Models& models_;
  std::filesystem::path folder_;
  FolderLock lock_;  ///< Rank 0 holds it while the status is "running".
  Stopwatch clock_;
  std::optional<Recorder> recorder_;
  Probes probes_;
  RunRecord record_;
  std::int64_t stretch_;         ///< Steps between two looks at the clock and the signals.
  std::int64_t checked_at_ = 0;  ///< The last search for an overflow, if no scalars would show one.
  double stretch_seconds_ = 0;
  double checkpoint_seconds_ = 0;
};

}  // namespace anechoic::app
