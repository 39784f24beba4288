// A run's checkpoints: writing and pruning them, and finding one that fits a deck.
#pragma once

#include <anechoic/apps/models/model.hpp>
#include <filesystem>

namespace anechoic::app {

/// What a field of a model's state is for. The last two only count the energy through the faces.
enum class FieldRole { physical, flux_sum, rim_energy };
/// Checkpoints fix the fields' names, which therefore tell their roles.
FieldRole role_of(const io::StoredField& field);

/// Writes a checkpoint, and only then removes those beyond checkpoint.keep. Collective.
void save_checkpoint(const RunContext& context, const Models& models,
                     const std::filesystem::path& folder, std::int64_t step);

/// The checkpoints of a folder whose headers can be read. All calls are collective.
class Restart {
 public:
  /// Throws InputError if there is none.
  Restart(const std::filesystem::path& folder, const mpi::Communicator& ranks);

  /// What the plan has to keep as it was.
  Resumption resumption() const;
  /// For plan_layers(): the layers that the run began with, whatever would be chosen today.
  std::string tuning() const;

  /// Throws InputError if the deck does not fit, naming the differences.
  void require_fit(const Settings& settings) const;

  /// Loads the newest whole checkpoint, and returns its step.
  std::int64_t restore(const Models& models);

 private:
  [[noreturn]] void give_up() const;

  std::filesystem::path folder_;
  mpi::Communicator ranks_;
  std::vector<std::pair<std::int64_t, std::filesystem::path>> newest_first_;
  std::string notes_;
  std::vector<std::string> damage_;
};

}  // namespace anechoic::app
