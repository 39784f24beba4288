#include <unistd.h>

#include <anechoic/apps/python/process.hpp>
#include <anechoic/apps/support/devices.hpp>
#include <anechoic/apps/support/runtime.hpp>
#include <anechoic/core/kokkos.hpp>
#include <set>
#include <stdexcept>

namespace anechoic::python {
namespace {

bool started_mpi = false;
bool started_kokkos = false;

bool mpi_has_begun() {
  int begun = 0;
  MPI_Initialized(&begun);
  return begun != 0;
}

std::set<std::string> environment_names() {
  std::set<std::string> names;
  for (char** entry = environ; *entry != nullptr; ++entry) {
    const std::string assignment = *entry;
    names.insert(assignment.substr(0, assignment.find('=')));
  }
  return names;
}

void require_mpi() {
  if (mpi_has_ended()) throw std::runtime_error("MPI has been finalised in this process");
  started_kokkos = started_kokkos || !Kokkos::is_initialized();
  if (mpi_has_begun()) return;
  const std::set<std::string> before = environment_names();
  app::start_mpi(MPI_THREAD_SERIALIZED);
  started_mpi = true;
  if (app::launchers_local_rank()) return;
  // With what Open MPI has added, a program that the script starts would take itself for our rank.
  for (const std::string& name : environment_names()) {
    if (before.count(name) == 0) unsetenv(name.c_str());
  }
}

int join(MPI_Comm handle) {
  app::start_kokkos(mpi::Communicator(handle));
  return MPI_Comm_c2f(handle);
}

}  // namespace

int join_ranks(std::optional<int> communicator) {
  require_mpi();
  return join(communicator ? MPI_Comm_f2c(*communicator) : MPI_COMM_WORLD);
}

int join_self() {
  require_mpi();
  return join(MPI_COMM_SELF);
}

bool mpi_has_ended() {
  int ended = 0;
  MPI_Finalized(&ended);
  return ended != 0;
}

void end_process() {
  finish_agreements();
  if (started_kokkos && Kokkos::is_initialized()) Kokkos::finalize();
  if (started_mpi && !mpi_has_ended()) MPI_Finalize();
}

void abort_other_ranks() {
  if (mpi_has_begun() && !mpi_has_ended() && mpi::Communicator().size() > 1)
    MPI_Abort(MPI_COMM_WORLD, app::exit_failure);
}

}  // namespace anechoic::python
