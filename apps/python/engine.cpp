#include <anechoic/apps/output/results_folder.hpp>
#include <anechoic/apps/python/agreement.hpp>
#include <anechoic/apps/python/engine.hpp>
#include <anechoic/apps/python/process.hpp>
#include <anechoic/apps/run/simulation.hpp>
#include <anechoic/apps/support/format.hpp>
#include <anechoic/apps/support/input_error.hpp>
#include <anechoic/apps/support/runtime.hpp>

namespace anechoic::python {
namespace {

/// Our messages never meet the script's, and it may free its own communicator.
class OwnRanks {
 public:
  explicit OwnRanks(int given) { MPI_Comm_dup(MPI_Comm_f2c(given), &handle_); }
  ~OwnRanks() { MPI_Comm_free(&handle_); }
  OwnRanks(const OwnRanks&) = delete;
  OwnRanks& operator=(const OwnRanks&) = delete;

  mpi::Communicator communicator() const { return mpi::Communicator(handle_); }

 private:
  MPI_Comm handle_ = MPI_COMM_NULL;
};

bool asks_for_files(const app::Settings& settings) {
  const std::vector<app::DumpSeries>& series = settings.output.series;
  return settings.checkpoint.every > 0 || settings.checkpoint.wall_time ||
         !settings.output.probes.empty() ||
         std::any_of(series.begin(), series.end(), [](const auto& one) { return one.every > 0; });
}

std::string full_name(const std::string& folder) {
  return (std::filesystem::weakly_canonical(std::filesystem::absolute(folder)) / "").string();
}

}  // namespace

struct Engine::Parts {
  Parts(int given, const app::DeckOptions& deck, const app::RunOptions& options)
      : ranks(given), simulation(deck, options, ranks.communicator()) {}

  OwnRanks ranks;
  app::Simulation simulation;
};

Engine::Engine(const app::DeckOptions& deck, const std::string& output, const std::string& restart,
               bool overwrite, std::optional<int> communicator) {
  const int given = join_ranks(communicator);
  agreement_ = std::make_unique<Agreement>(given);
  agreement_->all_or_none([&] {
    parts_.reset(new Parts(given, deck, {output, restart, overwrite}), [](Parts* parts) {
      // Once the script has finalised MPI, nothing of it may be freed.
      if (!mpi_has_ended()) delete parts;
    });
  });

  app::Simulation& simulation = parts_->simulation;
  const app::Settings& settings = simulation.settings();
  step = simulation.step();
  steps = settings.steps;
  dt = settings.dt;
  length_unit = settings.units.length();
  time_unit = settings.units.time();
  rank = simulation.ranks().rank();
  ranks = simulation.ranks().size();
  folder = simulation.loop().folder();
  list_fields();
  for (const pic::SpeciesSettings& one : settings.species) species.push_back(one.name);
  wants_output = asks_for_files(settings);
  has_window = settings.window.has_value();
  if (!folder.empty()) checkpoint_folders_.insert(full_name(folder));
}

Engine::~Engine() {
  try {
    close();
  } catch (const std::exception&) {  // Only the summary's status is left stale.
  }
}

app::Simulation& Engine::usable() {
  if (!parts_) throw std::runtime_error("the simulation is closed");
  if (failed_)
    throw std::runtime_error("the simulation has failed in a step; restart it from a checkpoint");
  if (mpi_has_ended()) throw std::runtime_error("MPI has been finalised in this process");
  // Another library may have written to a view, on a stream of its own.
  if (viewed_) Kokkos::fence();
  return parts_->simulation;
}

int Engine::agree(const std::string& call, int flag) {
  usable();
  return agreement_->agree(call, flag);
}

void Engine::advance(std::int64_t most) {
  app::Simulation& simulation = usable();
  failed_ = true;
  agreement_->all_or_none([&] { simulation.loop().advance(most); });
  failed_ = false;
  step = simulation.step();
}

bool Engine::out_of_time() { return usable().loop().must_stop(); }

void Engine::stop() {
  app::Simulation& simulation = usable();
  agreement_->all_or_none([&] { simulation.loop().stop(); });
}

void Engine::checkpoint(const std::string& into, bool overwrite) {
  app::Simulation& simulation = usable();
  // A restart takes the newest checkpoint, which must not be another run's.
  app::FolderLock lock;
  app::on_first_rank(simulation.ranks(), [&] {
    lock = app::lock_folder(into);
    if (checkpoint_folders_.count(full_name(into)) > 0) return;
    app::prepare_folder(into,
                        overwrite ? app::EarlierResults::remove : app::EarlierResults::refuse);
    checkpoint_folders_.insert(full_name(into));
  });
  agreement_->all_or_none([&] { simulation.loop().checkpoint(into); });
}

std::vector<std::pair<std::string, double>> Engine::scalars() {
  std::vector<std::pair<std::string, double>> row;
  for (const app::Scalar& scalar : app::scalars_of(usable().models()))
    row.emplace_back(scalar.name, scalar.value);
  return row;
}

std::string Engine::summary() {
  app::Simulation& simulation = usable();
  return app::summary_json(simulation.settings(), simulation.layers(), simulation.loop().record());
}

std::map<std::string, std::vector<double>> Engine::particles(const std::string& name) {
  const auto number =
      static_cast<std::size_t>(std::find(species.begin(), species.end(), name) - species.begin());
  if (number == species.size()) {
    throw app::InputError(app::text("this simulation has no species \"", name, "\"; it has ",
                                    species.empty() ? "none" : app::join(species, ", ")));
  }
  std::map<std::string, std::vector<double>> columns;
  for (const auto& model : usable().models()) columns.merge(model->particles(number));
  return columns;
}

void Engine::close() {
  agreement_.reset();
  const std::shared_ptr<Parts> last = std::move(parts_);
  if (last && !failed_ && !mpi_has_ended()) last->simulation.loop().abandon();
}

}  // namespace anechoic::python
