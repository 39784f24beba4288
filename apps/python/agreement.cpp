#include <anechoic/apps/python/agreement.hpp>
#include <anechoic/apps/python/process.hpp>
#include <anechoic/apps/support/format.hpp>
#include <anechoic/apps/support/runtime.hpp>
#include <array>
#include <cstdint>
#include <iostream>
#include <list>

namespace anechoic::python {
namespace {

/// A call's code, its negative, a flag, and 1 from a rank that leaves. Their largest values go
/// round.
using Vote = std::array<double, 4>;

struct Farewell {
  MPI_Comm calls;
  MPI_Request request = MPI_REQUEST_NULL;
  Vote vote{0, 0, 0, 1};
};

std::list<Farewell> farewells;

void start_vote(Vote& vote, MPI_Comm ranks, MPI_Request& request) {
  MPI_Iallreduce(MPI_IN_PLACE, vote.data(), static_cast<int>(vote.size()), MPI_DOUBLE, MPI_MAX,
                 ranks, &request);
}

/// Frees those that all ranks have answered within so many seconds.
void collect_farewells(double seconds) {
  farewells.remove_if([&](Farewell& one) {
    return app::completes_within(one.request, seconds) && MPI_Comm_free(&one.calls) == MPI_SUCCESS;
  });
}

}  // namespace

Agreement::Agreement(int communicator) {
  MPI_Comm given = MPI_Comm_f2c(communicator);
  MPI_Comm_rank(given, &rank_);
  MPI_Comm_size(given, &size_);
  if (size_ == 1) return;
  MPI_Comm_dup(given, &calls_);
  MPI_Comm_dup(given, &failures_);
}

Agreement::~Agreement() {
  if (size_ == 1 || mpi_has_ended()) return;
  MPI_Comm_free(&failures_);
  Farewell& farewell = farewells.emplace_back(Farewell{calls_});
  if (!deserted_) start_vote(farewell.vote, calls_, farewell.request);
  collect_farewells(0.02);
}

int Agreement::agree(const std::string& call, int flag) {
  if (size_ == 1) return flag;
  const auto code = static_cast<double>(static_cast<std::uint32_t>(std::hash<std::string>{}(call)));
  Vote vote{code, -code, 1.0 * flag, 0};
  if (!deserted_) {
    MPI_Request request = MPI_REQUEST_NULL;
    start_vote(vote, calls_, request);
    MPI_Wait(&request, MPI_STATUS_IGNORE);
  }
  deserted_ = deserted_ || vote[3] > 0;
  if (deserted_ || vote[0] != -vote[1]) {
    throw std::runtime_error(app::text("rank ", rank_, " is in ", call, ", and another rank ",
                                       deserted_ ? "has closed the simulation or ended" : "is not",
                                       "; all have to make the same calls"));
  }
  return static_cast<int>(vote[2]);
}

void Agreement::all_or_none(const std::function<void()>& job) {
  try {
    job();
  } catch (const std::exception& error) {
    if (size_ == 1) throw;
    // Ranks may find the same mistake of a large deck some time apart.
    constexpr double patience = 8;
    MPI_Request everyone = MPI_REQUEST_NULL;
    MPI_Ibarrier(failures_, &everyone);
    if (app::completes_within(everyone, patience)) throw;
    std::cerr << app::text("error on rank ", rank_, " alone, which ends all: ", error.what(), "\n")
              << std::flush;
    MPI_Abort(calls_, app::exit_failure);
  }
}

void finish_agreements() {
  while (!farewells.empty() && !mpi_has_ended()) collect_farewells(1);
}

}  // namespace anechoic::python
