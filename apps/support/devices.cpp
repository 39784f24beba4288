#include <anechoic/apps/support/devices.hpp>
#include <anechoic/apps/support/format.hpp>
#include <anechoic/apps/support/warnings.hpp>
#include <anechoic/core/kokkos.hpp>
#include <anechoic/core/mpi/detail/halo_path.hpp>
#include <charconv>
#include <cstdlib>
#include <cstring>
#include <fstream>
#include <iomanip>
#include <map>

namespace anechoic::app {
namespace {

std::string hexadecimal(int value, int digits) {
  return text(std::hex, std::setfill('0'), std::setw(digits), value);
}

std::string device_address() {
  const detail::Device device = detail::describe_device();
  std::string address = text("PCI ", hexadecimal(device.pci[0], 4), ":",
                             hexadecimal(device.pci[1], 2), ":", hexadecimal(device.pci[2], 2));
  if (!device.uuid.empty()) address += ", UUID ";
  for (const unsigned char byte : device.uuid) address += hexadecimal(byte, 2);
  return address;
}

}  // namespace

std::optional<int> launchers_local_rank() {
  // Slurm's comes last: under an mpirun within a job, it is that of mpirun's daemon.
  for (const char* name :
       {"OMPI_COMM_WORLD_LOCAL_RANK", "MV2_COMM_WORLD_LOCAL_RANK", "MPI_LOCALRANKID",
        "PALS_LOCAL_RANKID", "PMI_LOCAL_RANK", "SLURM_LOCALID"}) {
    const char* value = std::getenv(name);
    int rank = -1;
    if (value != nullptr) std::from_chars(value, value + std::strlen(value), rank);
    if (rank >= 0) return rank;
  }
  return {};
}

std::string device_name() {
  if (detail::on_device) return detail::describe_device().name;
  std::ifstream processors("/proc/cpuinfo");
  for (std::string line; std::getline(processors, line);) {
    if (line.rfind("model name", 0) == 0)
      return line.substr(std::min(line.find(':') + 2, line.size()));
  }
  return "CPU";
}

std::optional<double> device_memory() {
  if (!detail::on_device) return {};
  return static_cast<double>(detail::describe_device().bytes);
}

std::vector<std::string> devices_of_ranks(const mpi::Communicator& ranks) {
  std::array<char, MPI_MAX_PROCESSOR_NAME + 1> node{};
  int length = 0;
  MPI_Get_processor_name(node.data(), &length);
  return ranks.gather(
      text(node.data(), ", ", device_name(), detail::on_device ? ", " + device_address() : ""));
}

std::optional<std::string> sharing_warning(const std::vector<std::string>& devices) {
  std::map<std::string, std::size_t> first_user;
  for (std::size_t rank = 0; rank < devices.size(); ++rank) {
    const auto [first, alone] = first_user.emplace(devices[rank], rank);
    if (alone) continue;
    return text("ranks ", first->second, " and ", rank, " share one device (", first->first,
                "); start one rank for each device, and let it see that device");
  }
  return {};
}

void warn_about_devices(const mpi::Communicator& ranks) {
  const bool risky = mpi::detail::halo_path().risky;
  if (!detail::on_device || ranks.size() == 1) return;
  const auto sharing = sharing_warning(devices_of_ranks(ranks));
  if (ranks.rank() != 0) return;
  if (sharing) warn(*sharing);
  if (risky) {
    warn(
        "this Kokkos allocates asynchronously, and MPI may crash on such memory; "
        "unset ANECHOIC_GPU_AWARE_MPI, or build Kokkos with "
        "Kokkos_ENABLE_IMPL_CUDA_MALLOC_ASYNC or Kokkos_ENABLE_IMPL_HIP_MALLOC_ASYNC off");
  }
}

}  // namespace anechoic::app
