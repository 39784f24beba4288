#include <anechoic/apps/output/checkpoints.hpp>
#include <anechoic/apps/run/health.hpp>
#include <anechoic/apps/run/stop_signal.hpp>
#include <anechoic/apps/run/stretch.hpp>
#include <anechoic/apps/run/time_loop.hpp>
#include <anechoic/apps/support/input_error.hpp>
#include <anechoic/apps/support/runtime.hpp>

namespace anechoic::app {

namespace {

// A stretch ends by waiting for the device, which should be rare even where steps are slow.
std::int64_t shortest_stretch(const Settings& settings) {
  return std::max(detail::on_device ? 32 : 1, settings.fused_steps);
}

}  // namespace

TimeLoop::TimeLoop(const Setup& setup, const Models& models, const std::filesystem::path& folder,
                   std::int64_t first_step, const Stopwatch& clock)
    : setup_(setup),
      models_(models),
      folder_(folder),
      clock_(clock),
      recorder_(setup, models, folder, first_step),
      probes_(setup, models),
      stretch_(shortest_stretch(setup.settings)) {
  record_.ranks = setup.ranks.size();
  record_.first_step = record_.step = first_step;
  record_.setup_seconds = clock.seconds();
}

RunRecord TimeLoop::run() {
  try {
    summarise("running");
    loop();
    summarise(record_.step == setup_.settings.steps ? "finished" : "stopped");
  } catch (const InputError& late) {
    throw std::runtime_error(late.what());
  }
  return record_;
}

void TimeLoop::loop() {
  const Settings& settings = setup_.settings;
  const std::int64_t every = settings.checkpoint.every;
  Progress progress(setup_.ranks.rank() == 0, record_.step, settings.steps,
                    physical_cells(settings.grid));
  probes_.gather(record_.step);
  probes_.fetch();
  for (;; advance()) {
    const std::int64_t step = record_.step;
    progress.show(step);
    const bool finished = step == settings.steps;
    const bool stopping = !finished && must_stop();
    recorder_.record(step, finished || stopping, probes_.take_readings());
    const bool restored = step == record_.first_step && step > 0;
    if (stopping || (every > 0 && !restored && (finished || step % every == 0))) checkpoint();
    if (finished || stopping) return;
  }
}

bool TimeLoop::must_stop() const {
  const auto& wall_time = setup_.settings.checkpoint.wall_time;
  const bool late =
      wall_time && clock_.seconds() + 2 * (stretch_seconds_ + checkpoint_seconds_) > *wall_time;
  return setup_.ranks.max(late || stop_signalled() ? 1.0 : 0.0) > 0;
}

void TimeLoop::advance() {
  const Settings& settings = setup_.settings;
  const std::int64_t step = record_.step;
  const std::int64_t count = recorder_.steps_to_next(
      step,
      steps_until(step, settings.checkpoint.every, std::min(stretch_, settings.steps - step)));
  const Stopwatch stepping;
  run_stretch(models_, probes_, step, count);
  stretch_seconds_ = setup_.ranks.max(stepping.seconds());
  record_.stepping_seconds += stretch_seconds_;
  record_.step += count;
  constexpr double responsive_seconds = 0.05;
  if (count == stretch_ && stretch_seconds_ < responsive_seconds) stretch_ *= 2;
}

void TimeLoop::checkpoint() {
  const Stopwatch writing;
  require_finite(models_, setup_.settings, record_.step, setup_.ranks);
  recorder_.sync();
  save_checkpoint(setup_, models_, folder_, record_.step);
  checkpoint_seconds_ = writing.seconds();
}

void TimeLoop::summarise(const std::string& status) {
  record_.status = status;
  record_.output_seconds = clock_.seconds() - record_.setup_seconds - record_.stepping_seconds;
  on_first_rank(setup_.ranks,
                [&] { write_summary(folder_, setup_.settings, setup_.layers, record_); });
}

}  // namespace anechoic::app
