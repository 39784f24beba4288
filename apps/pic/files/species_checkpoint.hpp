// A species in a checkpoint: a row of numbers for each particle, and a patch for each rank that
// wrote.
#pragma once

#include <anechoic/apps/pic/storage/container.hpp>
#include <anechoic/core/io/hdf5.hpp>

namespace anechoic::pic {

/// Collective.
template <class Real>
void save_species(const io::Node& group, const ParticleContainer<Real>& container);

/// A rank with the box that it had finds its particles in their old order. Collective; if the file
/// is damaged, all ranks throw std::runtime_error.
template <class Real>
void restore_species(const std::filesystem::path& path, const std::string& group,
                     ParticleContainer<Real>& container);

}  // namespace anechoic::pic
