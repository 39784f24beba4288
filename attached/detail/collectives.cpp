#include <anechoic/attached/detail/collectives.hpp>
#include <stdexcept>

namespace anechoic::attached::detail {
namespace {

/// Sends `values` to the rank `to`, and returns the list that the rank `from` has sent.
Numbers send_receive(Transport& transport, int to, int from, Numbers values) {
  std::uint64_t sent = values.size();
  std::uint64_t coming = 0;
  transport.start({{to, 0, &sent, sizeof sent}}, {{from, 0, &coming, sizeof coming}});
  transport.wait();
  Numbers received(coming);
  transport.start({{to, 1, values.data(), sent * sizeof(double)}},
                  {{from, 1, received.data(), coming * sizeof(double)}});
  transport.wait();
  return received;
}

}  // namespace

// Bruck's algorithm: a rank holds the lists of the ranks from its own on, twice as many each round.
std::vector<Numbers> all_gather(const Partition& ranks, const Numbers& own) {
  const auto size = static_cast<int>(Box{{}, ranks.ranks}.volume());
  if (size > 1 && !ranks.transport) throw std::invalid_argument("several ranks need a transport");
  std::vector<Numbers> all(size);
  all.at(ranks.rank) = own;
  for (int held = 1; held < size; held *= 2) {
    const int count = std::min(held, size - held);
    Numbers packed;
    for (int n = 0; n < count; ++n) {
      const Numbers& list = all[(ranks.rank + n) % size];
      packed.push_back(static_cast<double>(list.size()));
      packed.insert(packed.end(), list.begin(), list.end());
    }
    packed = send_receive(*ranks.transport, (ranks.rank + size - held) % size,
                          (ranks.rank + held) % size, packed);
    auto next = packed.begin();
    for (int n = 0; n < count; ++n) {
      const auto length = static_cast<std::ptrdiff_t>(*next++);
      all[(ranks.rank + held + n) % size].assign(next, next + length);
      next += length;
    }
  }
  return all;
}

Numbers deliver(const Partition& ranks, std::map<int, Numbers> outgoing) {
  Numbers announced;
  std::vector<Message> sends;
  for (auto& [peer, list] : outgoing) {
    announced.insert(announced.end(), {1.0 * peer, static_cast<double>(list.size())});
    if (peer != ranks.rank) sends.push_back({peer, 2, list.data(), list.size() * sizeof(double)});
  }
  std::map<int, Numbers> incoming;
  std::vector<Message> receives;
  const std::vector<Numbers> all = all_gather(ranks, announced);
  for (int peer = 0; peer < static_cast<int>(all.size()); ++peer) {
    for (std::size_t n = 0; n < all[peer].size(); n += 2) {
      if (all[peer][n] != ranks.rank || peer == ranks.rank) continue;
      Numbers& list = incoming[peer] = Numbers(static_cast<std::size_t>(all[peer][n + 1]));
      receives.push_back({peer, 2, list.data(), list.size() * sizeof(double)});
    }
  }
  if (!sends.empty() || !receives.empty()) {
    ranks.transport->start(sends, receives);
    ranks.transport->wait();
  }
  incoming[ranks.rank] = std::move(outgoing[ranks.rank]);
  Numbers joined;
  for (const auto& [peer, list] : incoming) joined.insert(joined.end(), list.begin(), list.end());
  return joined;
}

void fail_together(const Partition& ranks, const std::string& fault) {
  for (const Numbers& letters : all_gather(ranks, {fault.begin(), fault.end()})) {
    if (!letters.empty()) throw std::invalid_argument(std::string(letters.begin(), letters.end()));
  }
}

void pack(Numbers& numbers, const Box& box) {
  numbers.insert(numbers.end(), box.lo.at, box.lo.at + 3);
  numbers.insert(numbers.end(), box.hi.at, box.hi.at + 3);
}

Box unpack_box(const double* corners) {
  Box box;
  for (int axis = 0; axis < 3; ++axis)
    box = box.spanning(axis, static_cast<int>(corners[axis]), static_cast<int>(corners[3 + axis]));
  return box;
}

}  // namespace anechoic::attached::detail
