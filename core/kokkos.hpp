// The Kokkos types in use, and every difference between Kokkos 3.4, 4 and 5.
#pragma once

#include <Kokkos_Core.hpp>
#include <cstdint>
#include <cstdlib>
#include <string>

namespace anechoic {

using Execution = Kokkos::DefaultExecutionSpace;
using Memory = Execution::memory_space;

namespace detail {

inline constexpr bool on_device =
    !Kokkos::SpaceAccessibility<Kokkos::HostSpace, Memory>::accessible;

/// Host memory that kernels can read, and that copies reach without a wait.
#if KOKKOS_VERSION >= 40000
using StagingMemory = Kokkos::SharedHostPinnedSpace;
#elif defined(KOKKOS_ENABLE_CUDA)
using StagingMemory = Kokkos::CudaHostPinnedSpace;
#elif defined(KOKKOS_ENABLE_HIP)
using StagingMemory = Kokkos::Experimental::HIPHostPinnedSpace;
#else
using StagingMemory = Kokkos::HostSpace;
#endif

/// Whether device memory comes from a stream's pool, which MPI may be unable to share.
#if defined(KOKKOS_ENABLE_IMPL_CUDA_MALLOC_ASYNC) || defined(KOKKOS_ENABLE_IMPL_HIP_MALLOC_ASYNC)
inline constexpr bool allocates_asynchronously = on_device;
#else
inline constexpr bool allocates_asynchronously = false;
#endif

/// Waits for an instance, under a label that Kokkos Tools see.
inline void fence(const Execution& execution, const char* label) {
#if KOKKOS_VERSION >= 40000
  execution.fence(label);
#else
  std::uint64_t handle = 0;
  Kokkos::Tools::beginFence(label, Kokkos::Tools::Experimental::device_id(execution), &handle);
  execution.fence();
  Kokkos::Tools::endFence(handle);
#endif
}

/// Starts Kokkos so that the ranks of a node take its devices in turn, unless the user has told
/// Kokkos which to take.
inline void initialize_kokkos([[maybe_unused]] int rank_on_node) {
#if KOKKOS_VERSION >= 40300
  Kokkos::InitializationSettings settings;
  const bool chosen = std::getenv("KOKKOS_DEVICE_ID") != nullptr ||
                      std::getenv("KOKKOS_MAP_DEVICE_ID_BY") != nullptr;
  if (!chosen && Kokkos::num_devices() > 0) {
    settings.set_device_id(rank_on_node % Kokkos::num_devices());
  }
  Kokkos::initialize(settings);
#else
  Kokkos::initialize();  // These releases read the launcher's local rank from the environment.
#endif
}

/// The instance that works on a host's cudaStream_t or hipStream_t. A CPU has only one.
inline Execution on_stream([[maybe_unused]] void* stream) {
#if defined(KOKKOS_ENABLE_CUDA)
  if (stream != nullptr) return Execution(static_cast<cudaStream_t>(stream));
#elif defined(KOKKOS_ENABLE_HIP)
  if (stream != nullptr) return Execution(static_cast<hipStream_t>(stream));
#endif
  return {};
}

/// Ends a GPU's thread within a RangePolicy of `size` items. Kokkos starts a thread for each item;
/// if a later release does not, the launch fails rather than leave items out.
KOKKOS_FORCEINLINE_FUNCTION void end_thread([[maybe_unused]] int size) {
#if defined(__CUDA_ARCH__)
  if (gridDim.x * blockDim.y < static_cast<unsigned>(size)) __trap();
  asm volatile("exit;");
  __builtin_unreachable();
#elif defined(__HIP_DEVICE_COMPILE__)
  if (gridDim.x * blockDim.y < static_cast<unsigned>(size)) __builtin_trap();
  __builtin_amdgcn_endpgm();
#endif
}

struct Device {
  std::string name;
  std::size_t bytes = 0;
  /// Domain, bus and slot. Unlike its number, this is the same for all ranks that see it.
  int pci[3]{};
  std::string uuid{};  ///< Where there is one, it tells the partitions of a device apart.
};

/// This rank's GPU; empty on a CPU back end.
inline Device describe_device() {
#if defined(KOKKOS_ENABLE_CUDA)
  const Execution execution;
  const cudaDeviceProp& gpu = execution.cuda_device_prop();
  return {gpu.name,
          gpu.totalGlobalMem,
          {gpu.pciDomainID, gpu.pciBusID, gpu.pciDeviceID},
          {gpu.uuid.bytes, sizeof gpu.uuid.bytes}};
#elif defined(KOKKOS_ENABLE_HIP)
  const hipDeviceProp_t& gpu = Execution::hip_device_prop();
  return {gpu.name, gpu.totalGlobalMem, {gpu.pciDomainID, gpu.pciBusID, gpu.pciDeviceID}};
#else
  return {};
#endif
}

}  // namespace detail
}  // namespace anechoic
