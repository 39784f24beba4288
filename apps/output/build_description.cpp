#include <anechoic/apps/deck/expression.hpp>
#include <anechoic/apps/output/build_description.hpp>
#include <anechoic/apps/support/devices.hpp>
#include <anechoic/apps/support/format.hpp>
#include <anechoic/compiler.hpp>
#include <anechoic/core/io/hdf5.hpp>
#include <anechoic/core/kokkos.hpp>
#include <anechoic/core/mpi/detail/halo_path.hpp>
#include <anechoic/version.hpp>
#include <array>

namespace anechoic::app {
namespace {

std::string mpi_version() {
  std::array<char, MPI_MAX_LIBRARY_VERSION_STRING> letters{};
  int length = 0;
  MPI_Get_library_version(letters.data(), &length);
  const std::string whole(letters.data());
  return whole.substr(0, whole.find_first_of(",\n"));
}

}  // namespace

std::string describe_halo_path() {
  const mpi::detail::HaloPath path = mpi::detail::halo_path();
  return text(path.direct ? "sent from field memory" : "staged through the host", " (", path.reason,
              ")");
}

std::vector<std::pair<std::string, std::string>> describe_build() {
  const int kokkos = KOKKOS_VERSION;
  return {{"version", version},
          {"back_end", Execution::name()},
          {"device", device_name()},
          {"concurrency", std::to_string(Execution().concurrency())},
          {"halos", describe_halo_path()},
          {"allocation", detail::allocates_asynchronously ? "asynchronous" : "synchronous"},
          {"compiler", compiler},
          {"flags", compiler_flags},
          {"kokkos", text(kokkos / 10000, ".", kokkos / 100 % 100, ".", kokkos % 100)},
          {"mpi", mpi_version()},
          {"hdf5", io::detail::hdf5_version()},
          {"muparser", muparser_version()}};
}

}  // namespace anechoic::app
