// Where each rank's particles lie in a dataset that all ranks write together, a slab at a time.
#pragma once

#include <anechoic/apps/pic/storage/container.hpp>
#include <anechoic/core/mpi/communicator.hpp>

namespace anechoic::pic {

/// All calls are collective.
class GlobalOffsets {
 public:
  GlobalOffsets(ParticleSource source, const mpi::Communicator& ranks);

  std::uint64_t first() const { return first_; }
  std::uint64_t count() const { return count_; }
  std::uint64_t total() const { return total_; }

  /// Calls write(first, particles) equally often on all ranks, if need be with none.
  void for_each_slab(
      const std::function<void(std::uint64_t, const std::vector<Particle>&)>& write) const;

 private:
  ParticleSource source_;
  std::uint64_t first_ = 0;
  std::uint64_t count_ = 0;
  std::uint64_t total_ = 0;
  std::uint64_t slabs_ = 0;
};

}  // namespace anechoic::pic
