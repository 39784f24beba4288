// Takes electrons from the ions of one species, by the field at each.
#pragma once

#include <anechoic/apps/pic/births.hpp>
#include <anechoic/apps/pic/step.hpp>
#include <anechoic/apps/pic/store.hpp>

namespace anechoic::pic {

template <class Real>
class Ionisation {
 public:
  Ionisation(const Execution& execution, const Population& ions, const Population& electrons,
             const Surroundings& around);

  /// Raises the ions' charges, and returns the electrons in the order of their ions' ids. It waits
  /// for the device, since only that knows how many there are.
  std::vector<Particle> release(const Execution& execution, Store<Real>& store,
                                const StepData<Real>& data, std::uint64_t occasion) const;

 private:
  Births births_;
  bool averaged_;
  kernels::Buffer<Level<Real>> levels_;
  kernels::Buffer<Release> outbox_;
};

}  // namespace anechoic::pic
