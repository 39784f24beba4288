#include <anechoic/apps/commands/commands.hpp>
#include <anechoic/apps/format.hpp>
#include <anechoic/apps/input_error.hpp>
#include <anechoic/apps/output/csv_series.hpp>
#include <anechoic/apps/output/progress.hpp>
#include <anechoic/apps/output/results_folder.hpp>
#include <anechoic/apps/output/summary.hpp>
#include <anechoic/apps/runtime.hpp>
#include <anechoic/apps/simulation/footprint.hpp>
#include <anechoic/apps/simulation/model.hpp>
#include <iostream>

namespace anechoic::app {

int run(const DeckOptions& deck, const RunOptions& options, const mpi::Communicator& ranks) {
  const Stopwatch clock;
  const Settings settings = load_deck(deck, ranks);
  require_memory(settings, ranks);
  const LayerPlan layers = plan_layers(settings);
  const Models models = make_models({settings, layers, ranks});
  for (const auto& model : models) model->start();
  ranks.barrier();

  const std::filesystem::path folder = options.output.empty()
                                           ? "output" / std::filesystem::path(deck.path).stem()
                                           : std::filesystem::path(options.output);
  on_first_rank(ranks, [&] { prepare_folder(folder, options.overwrite); });
  RunRecord record;
  record.ranks = ranks.size();
  record.setup_seconds = clock.seconds();
  const OutputSettings& output = settings.output;
  std::optional<CsvSeries> series;
  {
    Progress progress(ranks.rank() == 0, 0, settings.steps, physical_cells(settings.grid));
    for (std::int64_t& step = record.step;;) {
      const bool dump = output.every > 0 && step % output.every == 0;
      if (step % output.scalars_every == 0 || step == settings.steps) {
        std::vector<std::string> names;
        std::vector<double> values;
        for (const auto& model : models) {
          for (const Scalar& scalar : model->scalars()) {
            names.push_back(scalar.name);
            values.push_back(scalar.value);
          }
        }
        if (ranks.rank() == 0) {
          if (!series) series.emplace(folder / "scalars.csv", names);
          series->append(step, static_cast<double>(step) * settings.dt, {values});
        }
      }
      if (dump) {
        io::Dump contents{step, settings.dt, settings.units, {settings.grid.box()}, {}, {}};
        for (const auto& model : models) {
          for (const io::Mesh& mesh : model->meshes()) {
            if (mesh.quantity == io::Quantity::envelope         ? output.envelope
                : mesh.quantity == io::Quantity::electric_field ? output.e
                                                                : output.b)
              contents.meshes.push_back(mesh);
          }
        }
        io::write_dump(folder, ranks, contents);
      }
      if (step == settings.steps) break;
      std::int64_t count =
          std::min(settings.steps - step, output.scalars_every - step % output.scalars_every);
      if (output.every > 0) count = std::min(count, output.every - step % output.every);
      const Stopwatch stepping;
      for (const auto& model : models) model->advance(count);
      record.stepping_seconds += stepping.seconds();
      step += count;
      progress.show(step);
    }
  }
  record.status = "finished";
  record.output_seconds = clock.seconds() - record.setup_seconds - record.stepping_seconds;
  on_first_rank(ranks, [&] {
    write_summary(folder, settings, layers, record);
    std::cout << record.step << " steps in " << duration(clock.seconds()) << " at "
              << record.mcells_per_second(settings.grid) << " Mcell/s; results in "
              << folder.string() << "\n";
  });
  return 0;
}

}  // namespace anechoic::app
