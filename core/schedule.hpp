// A queue of passes over one rank's box, which overlaps halos with the work on the interior.
#pragma once

#include <anechoic/core/detail/launch.hpp>
#include <anechoic/core/domain.hpp>
#include <cstddef>
#include <cstring>
#include <vector>

namespace anechoic {

/// On which sides of its point a pass reads the results of earlier passes, one index away.
struct Reach {
  bool below = false;
  bool above = false;

  bool operator[](int side) const { return side == low ? below : above; }
};

namespace detail {
class Exchange;
}

/// Solvers plan their updates here, and run() carries them out. Within a pass, a kernel sees the
/// results of the kernels before it at its own point, and may count on nothing else.
class Schedule {
 public:
  enum class Role { pack, unpack, update };

  explicit Schedule(const Domain& domain);

  /// `exchange` moves this pass's packed halos between ranks.
  void begin_pass(Reach reach, detail::Exchange* exchange = nullptr);

  /// Adds a functor for one point to the current pass. Updates keep to the rank's own box.
  template <class Functor>
  void add(const char* label, const Box& box, const Functor& functor, Role role = Role::update) {
    const Box part = role == Role::update ? intersection(box, domain_.owned()) : box;
    if (part.empty()) return;
    const std::size_t slot = functors_.size();
    functors_.resize(slot + (sizeof(Functor) + sizeof(Slot) - 1) / sizeof(Slot));
    std::memcpy(static_cast<void*>(&functors_[slot]), &functor, sizeof(Functor));
    entries_.push_back(
        {detail::make_kernel<Functor>(label, part, domain_.grid().row_axis()), role, slot});
    passes_.back().end = entries_.size();
  }

  /// Launches all passes on the given instance and empties the queue. It waits for the device only
  /// where halos leave for another rank.
  void run(const Execution& execution);

 private:
  using Slot = std::max_align_t;

  struct Entry {
    detail::Kernel kernel;
    Role role;
    std::size_t slot;
  };

  struct Pass {
    Reach reach;
    detail::Exchange* exchange;
    std::size_t begin;
    std::size_t end;
  };

  Box clear_of_halos(int below, int above) const;
  void launch(const Execution& execution, const Pass& pass, Role role, const Box& part) const;
  void start_halo(const Execution& execution, const Pass& pass) const;
  void finish_halo(const Execution& execution, const Pass& pass) const;

  Domain domain_;
  std::vector<Pass> passes_;
  std::vector<Entry> entries_;
  std::vector<Slot> functors_;
};

}  // namespace anechoic
