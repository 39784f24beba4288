// Writes a run's scalars, probes and dumps when they are due.
#pragma once

#include <anechoic/apps/models/model.hpp>
#include <anechoic/apps/output/csv_series.hpp>
#include <anechoic/apps/output/probes.hpp>

namespace anechoic::app {

/// All calls are collective.
class Recorder {
 public:
  /// Rows that the folder holds from `first_step` on are dropped, to be written again.
  Recorder(const RunContext& context, const Models& models, std::filesystem::path folder,
           std::int64_t first_step);

  /// The steps from `step` to the next scalars or dump, and at most `limit`.
  std::int64_t steps_to_next(std::int64_t step, std::int64_t limit) const;

  /// The `last` step always has its scalars. Throws if the fields are no longer finite.
  void record(std::int64_t step, bool last, const std::vector<ProbeReading>& readings);

  /// Writes a step's row of scalars, unless it has one already.
  void record_scalars(std::int64_t step);

  /// How many particles there were when the scalars were last taken. It is not collective.
  double particles() const { return particles_; }

  /// Returns when all rows are on the disk.
  void sync() const;

 private:
  std::vector<Scalar> take_scalars();
  void dump(std::int64_t step, const DumpSeries& output) const;

  const Settings& settings_;
  mpi::Communicator ranks_;
  const Models& models_;
  std::filesystem::path folder_;
  std::vector<CsvSeries> series_;  ///< The scalars, then each probe; on rank 0 only.
  std::int64_t last_row_ = -1;
  double particles_ = 0;
};

}  // namespace anechoic::app
