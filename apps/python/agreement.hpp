// Keeps the ranks of a script from waiting for one that has gone another way.
#pragma once

#include <mpi.h>

#include <functional>
#include <string>

namespace anechoic::python {

class Agreement {
 public:
  /// `communicator` is Fortran's handle. Collective.
  explicit Agreement(int communicator);
  /// Tells the other ranks, without waiting for them, that this one makes no more calls.
  ~Agreement();
  Agreement(const Agreement&) = delete;
  Agreement& operator=(const Agreement&) = delete;

  /// The largest of the ranks' flags. It throws unless they have all named the same call.
  int agree(const std::string& call, int flag);

  /// Runs a collective job. If it throws here and not on all ranks, the others cannot be reached,
  /// and so all are ended.
  void all_or_none(const std::function<void()>& job);

 private:
  MPI_Comm calls_ = MPI_COMM_NULL;
  MPI_Comm failures_ = MPI_COMM_NULL;
  int rank_ = 0;
  int size_ = 1;
  bool deserted_ = false;  ///< Whether another rank makes no more calls.
};

}  // namespace anechoic::python
