// Takes electrons from the ions of one species, by the field at each.
#pragma once

#include <anechoic/apps/pic/ionisation/electron_creation.hpp>
#include <anechoic/apps/pic/kernels/step.hpp>
#include <anechoic/apps/pic/storage/container.hpp>

namespace anechoic::pic {

template <class Real>
class Ionisation {
 public:
  Ionisation(const SpeciesSettings& ions, const SpeciesSettings& electrons, const Context& context);

  /// Raises the ions' charges, and adds the electrons to `into`, in the order of their ions' ids.
  /// It waits for the device, since only that knows how many there are.
  void release(ParticleContainer<Real>& container, const StepData<Real>& data,
               std::uint64_t random_key, ParticleContainer<Real>& into) const;

 private:
  bool moving_;
  ElectronCreation creation_;
  kernels::Buffer<Level<Real>> levels_;
  kernels::Buffer<Release> outbox_;
};

}  // namespace anechoic::pic
