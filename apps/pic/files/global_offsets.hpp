// Where each rank's particles lie in a dataset that all ranks write together, a slab at a time.
#pragma once

#include <anechoic/apps/pic/storage/container.hpp>
#include <anechoic/core/mpi/communicator.hpp>

namespace anechoic::pic {

/// All calls are collective.
class GlobalOffsets {
 public:
  GlobalOffsets(ParticleSource source, const mpi::Communicator& ranks)
      : source_(std::move(source)) {
    source_([&](const std::vector<Particle>& particles) { count_ += particles.size(); });
    std::vector<double> counts(ranks.size());
    counts[ranks.rank()] = static_cast<double>(count_);
    counts = ranks.sum(counts);
    for (int rank = 0; rank < ranks.size(); ++rank) {
      const auto count = static_cast<std::uint64_t>(counts[rank]);
      if (rank == ranks.rank()) first_ = total_;
      total_ += count;
      slabs_ = std::max(slabs_, (count + particles_a_slab - 1) / particles_a_slab);
    }
  }

  std::uint64_t first() const { return first_; }
  std::uint64_t count() const { return count_; }
  std::uint64_t total() const { return total_; }

  /// Calls write(first, particles) equally often on all ranks, if need be with none.
  void for_each_slab(
      const std::function<void(std::uint64_t, const std::vector<Particle>&)>& write) const {
    std::vector<Particle> slab;
    std::uint64_t written = 0;
    const auto flush = [&] {
      write(first_ + std::min(count_, written++ * particles_a_slab), slab);
      slab.clear();
    };
    source_([&](const std::vector<Particle>& particles) {
      for (const Particle& p : particles) {
        slab.push_back(p);
        if (slab.size() == particles_a_slab) flush();
      }
    });
    while (written < slabs_) flush();
  }

 private:
  static constexpr std::uint64_t particles_a_slab = 1 << 17;

  ParticleSource source_;
  std::uint64_t first_ = 0;
  std::uint64_t count_ = 0;
  std::uint64_t total_ = 0;
  std::uint64_t slabs_ = 0;
};

}  // namespace anechoic::pic
