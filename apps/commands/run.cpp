#include <anechoic/apps/commands/commands.hpp>
#include <anechoic/apps/output/checkpoints.hpp>
#include <anechoic/apps/output/results_folder.hpp>
#include <anechoic/apps/plan/footprint.hpp>
#include <anechoic/apps/plan/formula_checks.hpp>
#include <anechoic/apps/run/time_loop.hpp>
#include <anechoic/apps/support/format.hpp>
#include <anechoic/apps/support/runtime.hpp>
#include <cmath>
#include <iostream>

namespace anechoic::app {
namespace {

std::filesystem::path output_folder(const DeckOptions& deck, const RunOptions& options) {
  if (!options.output.empty()) return options.output;
  if (!options.restart.empty()) return options.restart;
  return "output" / std::filesystem::path(deck.path).stem();
}

EarlierResults policy(const std::filesystem::path& folder, const RunOptions& options) {
  std::error_code missing;
  for (const std::filesystem::path& source : {folder, checkpoint_folder(folder)}) {
    if (std::filesystem::equivalent(source, options.restart, missing)) return EarlierResults::keep;
  }
  return options.overwrite ? EarlierResults::remove : EarlierResults::refuse;
}

}  // namespace

int run(const DeckOptions& deck, const RunOptions& options, const mpi::Communicator& ranks) {
  const Stopwatch clock;
  std::optional<Restart> restart;
  if (!options.restart.empty()) restart.emplace(options.restart, ranks);
  Settings settings = load_deck(deck, ranks, restart && restart->lasers_as_in_format_1());
  require_memory(settings, ranks);
  check_time_formulas(settings);
  if (restart) restart->require_fit(settings);
  const LayerPlan layers =
      restart ? restart->restore_layers(settings) : plan_layers(settings, ranks);
  if (settings.maxwell && settings.plasma && !settings.plasma->in_layers && ranks.rank() == 0) {
    std::cerr << "warning: this run began with a plasma that ends at the faces, and goes on so. "
                 "If it touches a layer, its edge reflects and can grow; a new run continues it "
                 "into the layers\n";
  }

  const Setup setup{settings, layers, ranks};
  const Models models = make_models(setup);
  const std::int64_t first_step = restart ? restart->restore(models) : 0;
  for (const auto& model : models) {
    if (!restart) model->start();
  }
  // Nothing is written until every rank has found its input good.
  ranks.barrier();
  const std::filesystem::path folder = output_folder(deck, options);
  on_first_rank(ranks, [&] { prepare_folder(folder, policy(folder, options)); });

  const RunRecord record = TimeLoop(setup, models, folder, first_step, clock).run();
  if (ranks.rank() != 0) return 0;
  std::cout << record.step - first_step << " steps in " << duration(clock.seconds()) << " at "
            << std::lround(record.mcells_per_second(settings.grid)) << " Mcell/s; results in "
            << folder.string() << "\n";
  if (record.step < settings.steps) {
    std::cout << "Stopped at step " << record.step << " of " << settings.steps
              << "; go on with --restart " << folder.string() << "\n";
  }
  return 0;
}

}  // namespace anechoic::app
