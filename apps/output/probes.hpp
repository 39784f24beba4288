// Fields at given points. Kernels gather them on the device, where they stay for many steps.
#pragma once

#include <anechoic/apps/models/model.hpp>
#include <anechoic/core/detail/memory/buffer.hpp>
#include <utility>

namespace anechoic::app {

/// x, y, z, and the Cartesian components of each mesh.
std::vector<std::string> probe_columns(const Settings& settings);

struct ProbeReading {
  std::size_t probe;
  std::int64_t step;
  /// A row for each point, with NaN for those that the window does not hold.
  std::vector<std::vector<double>> rows;
};

/// All calls are collective.
class Probes {
 public:
  Probes(const RunContext& context, const Models& models);

  /// The steps from `step` to the next at which a probe is due, at most `limit`.
  std::int64_t steps_to_next(std::int64_t step, std::int64_t limit) const;

  /// Launches the kernels for the probes that are due. It waits only if its memory is full.
  void gather(std::int64_t step);

  /// Waits for the device, and brings what has been gathered to the host.
  void fetch();

  /// What has been fetched since the last call, in the order of the steps; on rank 0 only.
  std::vector<ProbeReading> take_readings() { return std::exchange(readings_, {}); }

 private:
  /// Probes that are due together and move alike, and so share a launch.
  struct Group {
    std::int64_t every;
    bool follows_window;
    std::vector<std::size_t> probes;
    int points = 0;
    detail::Buffer<double> positions{};
  };

  ProbeReading reading(std::size_t probe, std::int64_t step, const double* values) const;

  const Settings& settings_;
  mpi::Communicator ranks_;
  const Models& models_;
  int components_;
  std::vector<Group> groups_;
  detail::Buffer<double> values_;
  std::size_t used_ = 0;
  std::vector<std::pair<const Group*, std::int64_t>> gathered_;  ///< With the step of each.
  std::vector<ProbeReading> readings_;
};

}  // namespace anechoic::app
