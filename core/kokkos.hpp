// The Kokkos types in use, and every difference between Kokkos 3.4 and current releases.
#pragma once

#include <Kokkos_Core.hpp>
#include <string>

namespace anechoic {

using Execution = Kokkos::DefaultExecutionSpace;
using Memory = Execution::memory_space;

namespace detail {

inline constexpr bool on_device =
    !Kokkos::SpaceAccessibility<Kokkos::HostSpace, Memory>::accessible;

#if KOKKOS_VERSION >= 40000
using StagingMemory = Kokkos::SharedHostPinnedSpace;
inline void fence(const Execution& execution, const char* label) { execution.fence(label); }
#else
using StagingMemory = Kokkos::HostSpace;
inline void fence(const Execution& execution, const char* /*label*/) { execution.fence(); }
#endif

/// Starts Kokkos so that the ranks of a node take its devices in turn.
inline void initialize_kokkos([[maybe_unused]] int rank_on_node) {
#if KOKKOS_VERSION >= 40300
  Kokkos::InitializationSettings settings;
  if (Kokkos::num_devices() > 0) settings.set_device_id(rank_on_node % Kokkos::num_devices());
  Kokkos::initialize(settings);
#else
  Kokkos::initialize();  // These releases read the launcher's local rank from the environment.
#endif
}

struct Device {
  std::string name;
  std::size_t bytes = 0;
};

/// This rank's GPU; empty on a CPU back end.
inline Device describe_device() {
#if defined(KOKKOS_ENABLE_CUDA)
  const cudaDeviceProp& properties = Execution().cuda_device_prop();
  return {properties.name, properties.totalGlobalMem};
#elif defined(KOKKOS_ENABLE_HIP)
  const hipDeviceProp_t& properties = Execution::hip_device_prop();
  return {properties.name, properties.totalGlobalMem};
#else
  return {};
#endif
}

}  // namespace detail
}  // namespace anechoic
