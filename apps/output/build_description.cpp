#include <anechoic/apps/deck/expression.hpp>
#include <anechoic/apps/output/build_description.hpp>
#include <anechoic/apps/support/format.hpp>
#include <anechoic/core/io/hdf5.hpp>
#include <anechoic/core/kokkos.hpp>
#include <anechoic/core/mpi/detail/transport.hpp>
#include <anechoic/version.hpp>
#include <array>
#include <fstream>

namespace anechoic::app {
namespace {

std::string device_name() {
  if (detail::on_device) return detail::describe_device().name;
  std::ifstream processors("/proc/cpuinfo");
  for (std::string line; std::getline(processors, line);) {
    if (line.rfind("model name", 0) == 0)
      return line.substr(std::min(line.find(':') + 2, line.size()));
  }
  return "CPU";
}

std::string mpi_version() {
  std::array<char, MPI_MAX_LIBRARY_VERSION_STRING> letters{};
  int length = 0;
  MPI_Get_library_version(letters.data(), &length);
  const std::string whole(letters.data());
  return whole.substr(0, whole.find_first_of(",\n"));
}

}  // namespace

std::vector<std::pair<std::string, std::string>> describe_build() {
  const int kokkos = KOKKOS_VERSION;
  return {{"version", version},
          {"back_end", Execution::name()},
          {"device", device_name()},
          {"concurrency", std::to_string(Execution().concurrency())},
          {"halos",
           mpi::detail::sends_from_device() ? "sent from field memory" : "staged through the host"},
          {"compiler", ANECHOIC_COMPILER},
          {"flags", ANECHOIC_COMPILER_FLAGS},
          {"kokkos", text(kokkos / 10000, ".", kokkos / 100 % 100, ".", kokkos % 100)},
          {"mpi", mpi_version()},
          {"hdf5", io::detail::hdf5_version()},
          {"muparser", muparser_version()}};
}

}  // namespace anechoic::app
