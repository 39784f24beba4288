// Halos over MPI.
#pragma once

#include <mpi.h>

#include <anechoic/core/transport.hpp>
#include <memory>

namespace anechoic::mpi::detail {

/// It works on a duplicate of the communicator.
std::shared_ptr<Transport> make_transport(MPI_Comm parent);

/// The halos that this process has sent since it began.
struct Traffic {
  double messages = 0;
  double bytes = 0;
};
Traffic traffic();

}  // namespace anechoic::mpi::detail
