// Starts and ends MPI and Kokkos around a command.
#pragma once

#include <anechoic/core/mpi/communicator.hpp>
#include <functional>

namespace anechoic::app {

inline constexpr int exit_failure = 1;
inline constexpr int exit_bad_input = 2;

/// Starts MPI, and on a GPU maybe Kokkos. A process without a launcher gets a session folder of its
/// own, which MPI_Finalize removes.
void start_mpi(int thread_level);
/// Starts Kokkos, unless it is running. Collective.
void start_kokkos(const mpi::Communicator& ranks);

/// Returns the command's exit status. An exception on any rank ends all of them, with one message.
int run_on_ranks(const std::function<int(const mpi::Communicator&)>& command);

/// Waits so many seconds at most for a request.
bool completes_within(MPI_Request& request, double seconds);

/// Runs a job on rank 0 while the others wait. If it throws, they all do.
void on_first_rank(const mpi::Communicator& ranks, const std::function<void()>& job);

}  // namespace anechoic::app
