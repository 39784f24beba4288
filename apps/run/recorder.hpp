// Writes a run's scalars, probes and dumps when they are due.
#pragma once

#include <anechoic/apps/models/model.hpp>
#include <anechoic/apps/output/csv_series.hpp>

namespace anechoic::app {

/// The steps from `step` to the next multiple of `every`, or `otherwise` if that is sooner or 0.
inline std::int64_t steps_until(std::int64_t step, std::int64_t every, std::int64_t otherwise) {
  return every > 0 ? std::min(otherwise, every - step % every) : otherwise;
}

/// All calls are collective.
class Recorder {
 public:
  /// Rows that the folder holds from `first_step` on are dropped, to be written again.
  Recorder(const Setup& setup, const Models& models, std::filesystem::path folder,
           std::int64_t first_step);

  /// At most `limit`.
  std::int64_t steps_to_next(std::int64_t step, std::int64_t limit) const;

  /// The `last` step always has its scalars. Throws if the fields are no longer finite.
  void record(std::int64_t step, bool last);

  /// Returns when all rows are on the disk.
  void sync() const;

 private:
  std::vector<Scalar> scalars() const;
  std::vector<io::Mesh> meshes() const;
  void record_scalars(std::int64_t step);
  void dump(std::int64_t step) const;

  const Settings& settings_;
  mpi::Communicator ranks_;
  const Models& models_;
  std::filesystem::path folder_;
  std::vector<CsvSeries> series_;  ///< The scalars, then each probe; on rank 0 only.
};

}  // namespace anechoic::app
