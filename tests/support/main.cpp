#define CATCH_CONFIG_RUNNER
#include <malloc.h>
#include <mpi.h>

#include <Kokkos_Core.hpp>
#include <anechoic/apps/support/runtime.hpp>

#include "catch.hpp"

int main(int argc, char** argv) {
#ifdef M_PERTURB
  // Fresh memory is filled with 0xFF, which is NaN in both precisions.
  mallopt(M_PERTURB, 0x100);
#endif
  anechoic::app::start_mpi(MPI_THREAD_SINGLE);
  if (!Kokkos::is_initialized()) Kokkos::initialize(argc, argv);
  const int status = Catch::Session().run(argc, argv);
  Kokkos::finalize();
  MPI_Finalize();
  return status;
}
