#include <anechoic/apps/commands/commands.hpp>
#include <anechoic/apps/support/format.hpp>
#include <iostream>

namespace anechoic::app {

int run(const DeckOptions& deck, RunOptions options, const mpi::Communicator& ranks) {
  if (options.output.empty() && options.restart.empty())
    options.output = "output" / std::filesystem::path(deck.path).stem();
  Simulation simulation(deck, options, ranks);
  simulation.loop().run();
  if (ranks.rank() != 0) return 0;
  const Settings& settings = simulation.settings();
  const RunRecord& record = simulation.loop().record();
  const std::string folder = simulation.loop().folder();
  std::cout << record.step - record.first_step << " steps in " << duration(simulation.seconds())
            << " at "
            << speed(1e6 * record.mcells_per_second(settings.grid),
                     1e6 * record.mparticles_per_second())
            << "; results in " << folder << "\n";
  if (record.step < settings.steps) {
    std::cout << "Stopped at step " << record.step << " of " << settings.steps
              << "; go on with --restart " << folder << "\n";
  }
  return 0;
}

}  // namespace anechoic::app
