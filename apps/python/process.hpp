// MPI and Kokkos inside an interpreter, which may have started MPI itself.
#pragma once

#include <optional>

namespace anechoic::python {

/// Starts what is not running yet, and returns Fortran's handle of a communicator: the one that is
/// given, or else the world. Collective over it.
int join_ranks(std::optional<int> communicator);
/// Starts them likewise, for a communicator of this rank alone.
int join_self();

bool mpi_has_ended();

/// Waits until the other ranks have heard of every simulation that this one has closed.
void finish_agreements();

/// Ends what was started here.
void end_process();

/// Ends all ranks, if there are several, since the others would wait for this one for ever.
void abort_other_ranks();

}  // namespace anechoic::python
