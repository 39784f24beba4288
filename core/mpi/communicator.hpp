// The few things that Anechoic asks of MPI.
#pragma once

#include <mpi.h>

#include <anechoic/core/domain.hpp>
#include <cstdint>
#include <string>
#include <vector>

namespace anechoic::mpi {

/// Refers to a communicator that the caller keeps alive. All calls but the first three are
/// collective.
class Communicator {
 public:
  explicit Communicator(MPI_Comm handle = MPI_COMM_WORLD);

  MPI_Comm handle() const { return handle_; }
  int rank() const { return rank_; }
  int size() const { return size_; }

  void barrier() const;
  /// Element by element, with the result on every rank.
  std::vector<double> sum(std::vector<double> values) const;
  std::vector<double> max(std::vector<double> values) const;
  double sum(double value) const { return sum(std::vector<double>{value}).front(); }
  double max(double value) const { return max(std::vector<double>{value}).front(); }
  /// The text of one rank.
  std::string broadcast(std::string text, int from = 0) const;
  /// The texts of all ranks, in their order.
  std::vector<std::string> gather(const std::string& text) const;

  /// This rank's number among those that share its node's memory, and how many they are.
  std::pair<int, int> place_on_node() const;

  /// A partition whose halos travel on a duplicate of this communicator.
  Partition partition(const Index& ranks) const;

 private:
  MPI_Comm handle_;
  int rank_ = 0;
  int size_ = 1;
};

}  // namespace anechoic::mpi
