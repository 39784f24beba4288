// Lists of numbers between the host's ranks, through nothing but a Transport. All calls are
// collective.
#pragma once

#include <anechoic/core/domain.hpp>
#include <map>
#include <stdexcept>
#include <string>

namespace anechoic::attached::detail {

using Numbers = std::vector<double>;

/// Every rank's list, by rank, as MPI_Allgatherv gives them.
std::vector<Numbers> all_gather(const Partition& ranks, const Numbers& own);

/// Sends each list to the rank that is its key. Returns what has come, in the order of the senders.
Numbers deliver(const Partition& ranks, std::map<int, Numbers> outgoing);

/// Throws std::invalid_argument on all ranks if any has a fault, with the text of the first.
void fail_together(const Partition& ranks, const std::string& fault);

/// Calls work(), which sends nothing, and fails together if it finds a bad argument on any rank.
template <class Work>
void on_all_ranks(const Partition& ranks, const Work& work) {
  std::string fault;
  try {
    work();
  } catch (const std::invalid_argument& error) {
    fault = error.what();
  }
  fail_together(ranks, fault);
}

/// Appends a box's corners to a list.
void pack(Numbers& numbers, const Box& box);
/// The box that pack() has put there.
Box unpack_box(const double* corners);

}  // namespace anechoic::attached::detail
