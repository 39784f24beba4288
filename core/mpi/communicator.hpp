// The few things that Anechoic asks of MPI.
#pragma once

#include <mpi.h>

#include <anechoic/core/domain.hpp>
#include <cstdint>
#include <string>
#include <vector>

namespace anechoic::mpi {

/// Refers to a communicator that the caller keeps alive. The calls from barrier() on are
/// collective.
class Communicator {
 public:
  /// MPI has to be running.
  explicit Communicator(MPI_Comm handle = MPI_COMM_WORLD);

  /// The MPI communicator that this refers to.
  MPI_Comm handle() const { return handle_; }
  /// This rank's number.
  int rank() const { return rank_; }
  /// How many ranks there are.
  int size() const { return size_; }

  /// Returns once all ranks have called it.
  void barrier() const;
  /// The sum of each element, on every rank.
  std::vector<double> sum(std::vector<double> values) const;
  /// The largest of each element, on every rank.
  std::vector<double> max(std::vector<double> values) const;
  /// The sum of one number.
  double sum(double value) const { return sum(std::vector<double>{value}).front(); }
  /// The largest of one number.
  double max(double value) const { return max(std::vector<double>{value}).front(); }
  /// The text of one rank.
  std::string broadcast(std::string text, int from = 0) const;
  /// The texts of all ranks, in their order.
  std::vector<std::string> gather(const std::string& text) const;

  /// This rank's number among those that share its node's memory, and how many they are.
  std::pair<int, int> place_on_node() const;

  /// A partition whose halos travel on a duplicate of this communicator. Throws
  /// std::invalid_argument unless it has a part for each rank.
  Partition partition(const Index& ranks) const;
  /// The same without an arrangement, for attached layers.
  Partition ranks() const { return partition({size_, 1, 1}); }

 private:
  MPI_Comm handle_;
  int rank_ = 0;
  int size_ = 1;
};

}  // namespace anechoic::mpi
