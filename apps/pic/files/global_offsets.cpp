#include <anechoic/apps/pic/files/global_offsets.hpp>

namespace anechoic::pic {
namespace {

constexpr std::uint64_t particles_a_slab = 1 << 17;

}  // namespace

GlobalOffsets::GlobalOffsets(ParticleSource source, const mpi::Communicator& ranks)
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

void GlobalOffsets::for_each_slab(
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

}  // namespace anechoic::pic
