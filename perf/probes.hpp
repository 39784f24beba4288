// Measurements that need Kokkos itself.
#pragma once

#include <anechoic/core/mpi/communicator.hpp>
#include <functional>
#include <map>
#include <string>

namespace anechoic::perf {

/// Bytes a second that all ranks together read and write in a streaming update. It is the best of
/// several shapes and tries, so that fractions of the roofline are not flattered.
double memory_bandwidth(const mpi::Communicator& ranks);

/// The threads of this rank; 1 on a GPU.
int cpu_threads();

/// Seconds by kernel label, through the Kokkos Tools callbacks.
std::map<std::string, double> time_kernels(const std::function<void()>& work);

struct Events {
  double launches = 0;
  double synchronisations = 0;
  double allocations = 0;
};

/// What `work` asks of Kokkos on this rank.
Events count_events(const std::function<void()>& work);

/// The bytes that Kokkos allocates during `work` and has not freed by its end.
double bytes_kept(const std::function<void()>& work);

}  // namespace anechoic::perf
