// Whether halos go to MPI straight from field memory, or through the host.
#pragma once

#include <optional>
#include <string>

namespace anechoic::mpi::detail {

struct HaloPath {
  bool direct;
  std::string reason;
  /// The user has chosen the direct path, and the memory may not bear it.
  bool risky = false;
};

struct Circumstances {
  std::optional<std::string> users_choice;  ///< ANECHOIC_GPU_AWARE_MPI
  bool on_device = false;
  bool asynchronous_memory = false;
  /// What MPI says of this device's memory; nothing if it cannot tell at run time.
  std::optional<bool> mpi_reads_device{};
};

/// Staging always works and a wrong guess crashes, so every doubt stages. Throws
/// std::invalid_argument for a choice other than 0 and 1.
HaloPath choose_halo_path(const Circumstances& circumstances);

/// For this build, MPI library and environment. MPI must have started.
HaloPath halo_path();

}  // namespace anechoic::mpi::detail
