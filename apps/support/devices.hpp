// Which device each rank has, and what is wrong with that.
#pragma once

#include <anechoic/core/mpi/communicator.hpp>
#include <optional>
#include <string>
#include <vector>

namespace anechoic::app {

/// A rank's number on its node, if the launcher has said it before MPI starts.
std::optional<int> launchers_local_rank();

/// The model name of this rank's GPU, or else of its processor.
std::string device_name();

/// The bytes of this rank's GPU; none on a CPU back end.
std::optional<double> device_memory();

/// For each rank its node and device, such that equal lines mean one device. Collective.
std::vector<std::string> devices_of_ranks(const mpi::Communicator& ranks);

/// A warning if two ranks share a device, given their lines from the call above.
std::optional<std::string> sharing_warning(const std::vector<std::string>& devices);

/// Prints on rank 0 what may make this job slow, or crash it. Collective.
void warn_about_devices(const mpi::Communicator& ranks);

}  // namespace anechoic::app
