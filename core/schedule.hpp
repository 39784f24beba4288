// A queue of passes over one rank's box. It overlaps halos with the work on the interior, and on a
// CPU it takes several passes through each tile while that is in cache.
#pragma once

#include <anechoic/core/detail/launch/launch.hpp>
#include <anechoic/core/domain.hpp>
#include <cstddef>
#include <cstring>
#include <vector>

namespace anechoic {

/// How a CPU sweeps. It changes the order of the work and never a result.
struct Sweep {
  int steps = 8;  ///< The most steps in one sweep; with 0, each kernel is launched on its own.
  int tile_points = 8192;  ///< A tile times the steps should fit in the cache.
};

namespace detail {
class Exchange;
}

/// Solvers plan their updates here, and run() carries them out. Within a pass, a kernel sees the
/// results of the kernels before it at its own point, and may count on nothing else.
class Schedule {
 public:
  enum class Role { pack, unpack, update };

  /// `along_x` tells that the fields are a host's, and contiguous along x.
  explicit Schedule(const Domain& domain, bool along_x = false);

  /// Chooses how a CPU fuses passes in all later runs.
  void set_sweep(const Sweep& sweep) { sweep_ = sweep; }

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
    entries_.push_back({detail::make_kernel<Functor>(label, part, row_axis_), role, slot});
    passes_.back().end = entries_.size();
  }

  /// Launches all passes on the given instance and empties the queue. It waits for the device only
  /// where halos leave for another rank.
  void run(const Execution& execution);

  /// The same for passes on boxes apart, without halos. A GPU takes their like kernels in one
  /// launch. `tables` keeps those kernels on the device: use it for the same passes each time, and
  /// mark its entries stale when their arrays move.
  void run_side_by_side(const Execution& execution, std::vector<detail::JobTable>& tables);

  /// Calls plan() for `count` steps, and runs the queue whenever it holds a sweep, and at the end.
  template <class Plan>
  void repeat(const Execution& execution, std::int64_t count, const Plan& plan) {
    for (std::int64_t n = 0; n < count; ++n) {
      plan();
      if (detail::flat_launches || sweep_.steps == 0 || (n + 1) % sweep_.steps == 0) run(execution);
    }
    run(execution);
  }

 private:
  template <class>
  friend class Window;

  // Not std::max_align_t, an unnamed struct on which nvcc crashes in C++20.
  struct alignas(16) Slot {
    char bytes[16];
  };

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
    /// How far the data that this pass depends on reaches, back to the start of its sweep.
    Reach lag{};
  };

  struct Group {
    Pass* first;
    Pass* last;

    Pass* begin() const { return first; }
    Pass* end() const { return last; }
  };

  Box clear_of_halos(const Reach& reach) const;
  void launch(const Execution& execution, const Pass& pass, Role role, const Box& part) const;
  void start_halo(const Execution& execution, const Pass& pass) const;
  void finish_pass(const Execution& execution, const Pass& pass, const Box& done) const;

  void forget_passes();

  Group next_group(Pass* first, int threads);
  void sweep(const Execution& execution, const Group& group, int threads) const;
  template <class Region>
  void sweep_region(const Execution& execution, const Group& group, const Region& region) const;

  Domain domain_;
  int row_axis_;
  Sweep sweep_;
  int queued_shifts_ = 0;  ///< A Window has to bound how far it moves within one run().
  std::vector<Pass> passes_;
  std::vector<Entry> entries_;
  std::vector<Slot> functors_;
  mutable std::vector<detail::Job> jobs_;  ///< Kept, so that launching allocates nothing.
};

}  // namespace anechoic
