#include <mpi.h>

#include <anechoic/core/kokkos.hpp>
#include <anechoic/core/mpi/detail/halo_path.hpp>
#include <cstdlib>
#include <stdexcept>

#if defined(OPEN_MPI) && __has_include(<mpi-ext.h>)
#include <mpi-ext.h>
#endif

namespace anechoic::mpi::detail {
namespace {

std::optional<std::string> variable(const char* name) {
  const char* value = std::getenv(name);
  if (value == nullptr || *value == '\0') return {};
  return value;
}

std::optional<bool> ask_mpi() {
#if defined(OPEN_MPI) && OMPI_MAJOR_VERSION < 5
  // It answers with how it was built, and not whether the network in use can follow.
  return {};
#elif defined(OPEN_MPI) && defined(KOKKOS_ENABLE_CUDA) && defined(MPIX_CUDA_AWARE_SUPPORT)
  return MPIX_Query_cuda_support() == 1;
#elif defined(OPEN_MPI) && defined(KOKKOS_ENABLE_HIP) && defined(MPIX_ROCM_AWARE_SUPPORT)
  return MPIX_Query_rocm_support() == 1;
#elif defined(CRAY_MPICH_VERSION)
  return variable("MPICH_GPU_SUPPORT_ENABLED") == "1";
#elif defined(MPIX_GPU_SUPPORT_HIP) && (defined(KOKKOS_ENABLE_CUDA) || defined(KOKKOS_ENABLE_HIP))
#ifdef KOKKOS_ENABLE_CUDA
  constexpr int kind = MPIX_GPU_SUPPORT_CUDA;
#else
  constexpr int kind = MPIX_GPU_SUPPORT_HIP;
#endif
  int supported = 0;
  return MPIX_GPU_query_support(kind, &supported) == MPI_SUCCESS && supported != 0;
#else
  if (variable("MPICH_GPU_SUPPORT_ENABLED") == "1") return true;
  return {};
#endif
}

}  // namespace

HaloPath choose_halo_path(const Circumstances& circumstances) {
  if (const auto& choice = circumstances.users_choice) {
    if (*choice != "0" && *choice != "1") {
      throw std::invalid_argument("ANECHOIC_GPU_AWARE_MPI is \"" + *choice +
                                  "\"; set it to 0 or 1, or unset it");
    }
    const bool direct = *choice == "1";
    return {direct, "ANECHOIC_GPU_AWARE_MPI=" + *choice,
            direct && circumstances.asynchronous_memory};
  }
  if (!circumstances.on_device) return {true, "the fields are in host memory"};
  if (circumstances.asynchronous_memory) return {false, "Kokkos allocates asynchronously"};
  if (!circumstances.mpi_reads_device)
    return {false, "this MPI cannot tell whether it reads device memory"};
  if (!*circumstances.mpi_reads_device) return {false, "MPI does not read device memory"};
  return {true, "MPI reads device memory"};
}

HaloPath halo_path() {
  return choose_halo_path({variable("ANECHOIC_GPU_AWARE_MPI"), anechoic::detail::on_device,
                           anechoic::detail::allocates_asynchronously, ask_mpi()});
}

}  // namespace anechoic::mpi::detail
