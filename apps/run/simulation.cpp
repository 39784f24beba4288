#include <anechoic/apps/output/checkpoints.hpp>
#include <anechoic/apps/output/results_folder.hpp>
#include <anechoic/apps/plan/checks.hpp>
#include <anechoic/apps/plan/footprint.hpp>
#include <anechoic/apps/run/simulation.hpp>
#include <anechoic/apps/support/runtime.hpp>
#include <anechoic/apps/support/warnings.hpp>

namespace anechoic::app {
namespace {

EarlierResults policy(const std::filesystem::path& folder, const RunOptions& options) {
  std::error_code missing;
  for (const std::filesystem::path& source : {folder, checkpoint_folder(folder)}) {
    if (std::filesystem::equivalent(source, options.restart, missing)) return EarlierResults::keep;
  }
  return options.overwrite ? EarlierResults::remove : EarlierResults::refuse;
}

}  // namespace

Simulation::Simulation(const DeckOptions& deck, const RunOptions& options,
                       const mpi::Communicator& ranks)
    : ranks_(ranks) {
  std::optional<Restart> restart;
  if (!options.restart.empty()) restart.emplace(options.restart, ranks_);
  settings_ =
      load_deck(deck, ranks_, restart ? std::optional(restart->resumption()) : std::nullopt);
  require_memory(settings_, ranks_);
  check_time_formulas(settings_);
  if (restart) restart->require_fit(settings_);
  layers_ =
      plan_layers(settings_, ranks_, restart ? std::optional(restart->tuning()) : std::nullopt);
  // A restart cannot change its layers.
  if (ranks_.rank() == 0 && !restart) warn_of_echoes(layers_, settings_, false);
  if (settings_.maxwell && !settings_.plasma_in_layers() && ranks_.rank() == 0)
    warn(format_1::plasma_warning);

  if (settings_.format_2 && !settings_.species.empty() && ranks_.rank() == 0) {
    warn(
        "this run began with an older release, and goes on making its particles as that did; a new "
        "run has relativistic temperatures, and more exact loading and ionisation");
  }

  const RunContext context{settings_, layers_, ranks_};
  models_ = make_models(context);
  const std::int64_t first_step = restart ? restart->restore(models_) : 0;
  for (const auto& model : models_) {
    if (!restart) model->start();
  }
  // Nothing is written until every rank has found its input good.
  ranks_.barrier();
  const std::filesystem::path folder = options.output.empty() ? options.restart : options.output;
  FolderLock lock;
  if (!folder.empty())
    on_first_rank(ranks_, [&] { lock = prepare_folder(folder, policy(folder, options)); });
  loop_.emplace(context, models_, folder, first_step, clock_);
}

}  // namespace anechoic::app
