#include <anechoic/apps/support/devices.hpp>
#include <anechoic/apps/support/format.hpp>
#include <anechoic/apps/support/input_error.hpp>
#include <anechoic/apps/support/runtime.hpp>
#include <anechoic/core/kokkos.hpp>
#include <chrono>
#include <csignal>
#include <cstdlib>
#include <filesystem>
#include <iostream>
#include <thread>

namespace anechoic::app {
namespace {

// Open MPI's session folders lie in here, if the process has started without a launcher.
std::string session_folder;

void remove_session_folder() {
  std::error_code ignored;
  if (!session_folder.empty()) std::filesystem::remove_all(session_folder, ignored);
}

// Open MPI gives all lone processes of a user one session folder, and one that ends removes it
// under one that starts. Versions 4 and 5 both place it by TMPDIR, unless the user has set
// orte_tmpdir_base. The ranks of a launcher have to share theirs.
void init_in_own_session_folder(int thread_level) {
  const char* const given = std::getenv("TMPDIR");
  const std::string users = given == nullptr ? "" : given;
  std::error_code missing;
  std::string folder = std::filesystem::temp_directory_path(missing) / "anechoic.XXXXXX";
  bool alone = !missing;
  for (const char* name : {"PMIX_RANK", "PMI_RANK", "SLURM_STEP_ID", "ALPS_APP_PE"})
    alone = alone && std::getenv(name) == nullptr;
  if (alone && mkdtemp(folder.data()) != nullptr) {
    session_folder = std::filesystem::absolute(folder);
    setenv("TMPDIR", session_folder.c_str(), 1);
  }
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, thread_level, &provided);
  given == nullptr ? unsetenv("TMPDIR") : setenv("TMPDIR", users.c_str(), 1);
  // MPI_Finalize deletes the attributes of MPI_COMM_SELF, whoever calls it.
  const auto at_finalize = [](MPI_Comm, int, void*, void*) {
    remove_session_folder();
    return MPI_SUCCESS;
  };
  int key = 0;
  MPI_Comm_create_keyval(MPI_COMM_NULL_COPY_FN, at_finalize, &key, nullptr);
  MPI_Comm_set_attr(MPI_COMM_SELF, key, nullptr);
}

// Any set of ranks may have failed, while the others wait in some collective call. The lowest one
// that failed speaks for all.
[[noreturn]] void fail(MPI_Comm channel, const std::string& message, int status) {
  const mpi::Communicator ranks(channel);
  MPI_Request everyone = MPI_REQUEST_NULL;
  MPI_Ibarrier(channel, &everyone);
  const bool all_failed = completes_within(everyone, 2);
  bool speaks = ranks.rank() == 0;
  if (!all_failed) {
    for (int higher = ranks.rank() + 1; higher < ranks.size(); ++higher) {
      MPI_Request sent = MPI_REQUEST_NULL;
      MPI_Isend(nullptr, 0, MPI_BYTE, higher, 0, channel, &sent);
      MPI_Request_free(&sent);
    }
    MPI_Request lower_failed = MPI_REQUEST_NULL;
    MPI_Irecv(nullptr, 0, MPI_BYTE, MPI_ANY_SOURCE, 0, channel, &lower_failed);
    speaks = speaks || !completes_within(lower_failed, 1);
  }
  std::cout.flush();
  if (speaks) std::cerr << "error: " + message + "\n" << std::flush;
  remove_session_folder();
  if (all_failed) {
    ranks.barrier();
    // After a failure while running, finalising would make HDF5 close what may be a broken file.
    if (status == exit_bad_input) MPI_Finalize();
    std::_Exit(status);
  }
  if (!speaks) std::this_thread::sleep_for(std::chrono::seconds(10));
  MPI_Abort(MPI_COMM_WORLD, status);
  std::_Exit(status);
}

}  // namespace

bool completes_within(MPI_Request& request, double seconds) {
  int done = 0;
  for (const double end = MPI_Wtime() + seconds; done == 0 && MPI_Wtime() < end;) {
    MPI_Test(&request, &done, MPI_STATUS_IGNORE);
    if (done == 0) std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
  return done != 0;
}

void start_mpi(int thread_level) {
  // Alone, Open MPI would start a daemon that is needed only to spawn processes.
  setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
  // MPI may bind its network card, and make a context, on whichever device is current as it starts.
  const std::optional<int> local_rank = launchers_local_rank();
  if (detail::on_device && local_rank) detail::initialize_kokkos(*local_rank);
  init_in_own_session_folder(thread_level);
}

void start_kokkos(const mpi::Communicator& ranks) {
  const int rank_on_node = ranks.place_on_node().first;
  if (!Kokkos::is_initialized())
    detail::initialize_kokkos(launchers_local_rank().value_or(rank_on_node));
  warn_about_devices(ranks);
}

int run_on_ranks(const std::function<int(const mpi::Communicator&)>& command) {
  // A file that outgrows its limit is to be an error with a message, not a silent death.
  std::signal(SIGXFSZ, SIG_IGN);
  start_mpi(MPI_THREAD_FUNNELED);
  MPI_Comm failures = MPI_COMM_NULL;
  MPI_Comm_dup(MPI_COMM_WORLD, &failures);
  int status = 0;
  try {
    const mpi::Communicator ranks;
    start_kokkos(ranks);
    status = command(ranks);
  } catch (const InputError& error) {
    fail(failures, error.what(), exit_bad_input);
  } catch (const std::exception& error) {
    fail(failures, error.what(), exit_failure);
  }
  Kokkos::finalize();
  MPI_Finalize();
  return status;
}

void on_first_rank(const mpi::Communicator& ranks, const std::function<void()>& job) {
  std::string failure;
  try {
    if (ranks.rank() == 0) job();
  } catch (const InputError& error) {
    failure = text(exit_bad_input, error.what());
  } catch (const std::exception& error) {
    failure = text(exit_failure, error.what());
  }
  failure = ranks.broadcast(failure);
  if (failure.empty()) return;
  if (failure[0] - '0' == exit_bad_input) throw InputError(failure.substr(1));
  throw std::runtime_error(failure.substr(1));
}

}  // namespace anechoic::app
