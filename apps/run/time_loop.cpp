#include <anechoic/apps/output/checkpoints.hpp>
#include <anechoic/apps/output/results_folder.hpp>
#include <anechoic/apps/run/health.hpp>
#include <anechoic/apps/run/progress.hpp>
#include <anechoic/apps/run/stop_signal.hpp>
#include <anechoic/apps/run/stretch.hpp>
#include <anechoic/apps/run/time_loop.hpp>
#include <anechoic/apps/support/memory.hpp>
#include <anechoic/apps/support/runtime.hpp>
#include <cerrno>
#include <cstring>

namespace anechoic::app {

namespace {

// A stretch ends by waiting for the device, which should be rare even where steps are slow.
std::int64_t shortest_stretch(const Settings& settings) {
  return std::max(detail::on_device ? 32 : 1, settings.fused_steps);
}

}  // namespace

TimeLoop::TimeLoop(const RunContext& context, const Models& models, std::filesystem::path folder,
                   std::int64_t first_step, const Stopwatch& clock)
    : context_(context),
      models_(models),
      folder_(std::move(folder)),
      clock_(clock),
      probes_(context, models),
      stretch_(shortest_stretch(context.settings)) {
  if (!folder_.empty()) recorder_.emplace(context, models, folder_, first_step);
  record_.ranks = context.ranks.size();
  record_.first_step = record_.step = first_step;
  record_.setup_seconds = clock.seconds();
  while_running([&] {
    summarise(RunStatus::running);
    probes_.gather(first_step);
    probes_.fetch();
    write_what_is_due();
  });
}

std::string TimeLoop::explain(const std::exception& error) const {
  std::string message = error.what();
  if (is_out_of_memory(error))
    return text(
        "step ", record_.step,
        ": no memory is left; use more nodes, fewer cells or particles, or precision = \"single\"");
  for (const int cause : {ENOSPC, EDQUOT, EFBIG}) {
    if (message.find(std::strerror(cause)) == std::string::npos) continue;
    return text("step ", record_.step, ": ", message,
                ". Free some space, or write less by output.every, output.region, a species' "
                "dump_stride or checkpoint.keep; --restart goes on from the last checkpoint");
  }
  return message;
}

void TimeLoop::while_running(const std::function<void()>& job) {
  try {
    job();
  } catch (const std::exception& error) {
    record_.status = RunStatus::failed;
    record_.error = explain(error);
    // Any rank may be the only one that knows.
    if (recorder_) {
      const std::string summary = summary_json(context_.settings, context_.layers, record_);
      try {
        write_text_file(folder_ / "summary.json", summary,
                        text(".", context_.ranks.rank(), ".part"));
      } catch (const std::exception&) {
        if (context_.ranks.rank() == 0) overwrite_text_file(folder_ / "summary.json", summary);
      }
    }
    lock_.reset();
    if (dynamic_cast<const std::invalid_argument*>(&error) == nullptr &&
        record_.error == error.what())
      throw;
    throw std::runtime_error(record_.error);
  }
}

// A formula may fail on one rank alone, as at the front of a window. That rank keeps step with the
// others until all can hear of it.
void TimeLoop::take_steps(std::int64_t count) {
  const mpi::Communicator& ranks = context_.ranks;
  if (ranks.size() == 1) return run_stretch(models_, probes_, record_.step, count);
  std::exception_ptr failure;
  {
    const DeferredFailure deferred(failure);
    run_stretch(models_, probes_, record_.step, count);
  }
  const auto failed = static_cast<int>(ranks.max(failure ? 1.0 * ranks.rank() : -1.0));
  if (failed < 0) return;
  try {
    if (failed == ranks.rank()) std::rethrow_exception(failure);
  } catch (const std::exception& error) {
    ranks.broadcast(error.what(), failed);
    throw;
  }
  throw std::runtime_error(ranks.broadcast("", failed));
}

void TimeLoop::run() {
  const Settings& settings = context_.settings;
  Progress progress(context_.ranks.rank() == 0, record_.step, settings.steps,
                    physical_cells(settings.grid));
  while (record_.step < settings.steps) {
    progress.show(record_.step, record_.particle_steps);
    if (must_stop()) return stop();
    advance(settings.steps - record_.step);
  }
}

bool TimeLoop::must_stop() {
  const auto& wall_time = context_.settings.checkpoint.wall_time;
  const bool late =
      wall_time && clock_.seconds() + 2 * (stretch_seconds_ + checkpoint_seconds_) > *wall_time;
  return context_.ranks.max(late || stop_signalled != 0 ? 1.0 : 0.0) > 0;
}

void TimeLoop::advance(std::int64_t most) {
  const Settings& settings = context_.settings;
  const std::int64_t step = record_.step;
  std::int64_t count = std::min(stretch_, most);
  if (step < settings.steps) count = std::min(count, settings.steps - step);
  if (recorder_)
    count = recorder_->steps_to_next(step, steps_until(step, settings.checkpoint.every, count));
  // Another run may have taken the folder meanwhile, whose summary has to stay as it is.
  if (record_.status != RunStatus::running) summarise(RunStatus::running);
  while_running([&] {
    const Stopwatch stepping;
    take_steps(count);
    stretch_seconds_ = context_.ranks.max(stepping.seconds());
    record_.stepping_seconds += stretch_seconds_;
    record_.step += count;
    if (recorder_) record_.particle_steps += recorder_->particles() * static_cast<double>(count);
    write_what_is_due();
  });
  constexpr double responsive_seconds = 0.05;
  if (count == stretch_ && stretch_seconds_ < responsive_seconds) stretch_ *= 2;
}

void TimeLoop::write_what_is_due() {
  const Settings& settings = context_.settings;
  const std::int64_t step = record_.step;
  const bool finished = step == settings.steps;
  const std::vector<ProbeReading> readings = probes_.take_readings();
  if (!recorder_) {
    constexpr std::int64_t steps_between_checks = 200;
    if (!finished && step < checked_at_ + steps_between_checks) return;
    checked_at_ = step;
    return require_finite(models_, settings, step, context_.ranks);
  }
  recorder_->record(step, finished, readings);
  const std::int64_t every = settings.checkpoint.every;
  const bool restored = step == record_.first_step && step > 0;
  if (every > 0 && !restored && (finished || step % every == 0)) checkpoint(folder_);
  if (finished) summarise(RunStatus::finished);
}

void TimeLoop::stop() {
  if (!recorder_) return;
  while_running([&] {
    recorder_->record_scalars(record_.step);
    checkpoint(folder_);
    summarise(status_at_rest());
  });
}

void TimeLoop::checkpoint(const std::filesystem::path& folder) {
  const Stopwatch writing;
  require_finite(models_, context_.settings, record_.step, context_.ranks);
  if (recorder_) recorder_->sync();
  save_checkpoint(context_, models_, folder, record_.step);
  checkpoint_seconds_ = writing.seconds();
}

void TimeLoop::abandon() {
  if (recorder_ && record_.status == RunStatus::running && context_.ranks.rank() == 0)
    write_status(status_at_rest());
}

RunStatus TimeLoop::status_at_rest() const {
  return record_.step < context_.settings.steps ? RunStatus::stopped : RunStatus::finished;
}

void TimeLoop::summarise(RunStatus status) {
  record_.status = status;
  if (recorder_) on_first_rank(context_.ranks, [&] { write_status(status); });
}

void TimeLoop::write_status(RunStatus status) {
  const FolderLock lock = lock_folder(folder_);
  lock_ = status == RunStatus::running ? lock : nullptr;
  record_.status = status;
  record_.output_seconds = clock_.seconds() - record_.setup_seconds - record_.stepping_seconds;
  write_text_file(folder_ / "summary.json",
                  summary_json(context_.settings, context_.layers, record_));
}

}  // namespace anechoic::app
