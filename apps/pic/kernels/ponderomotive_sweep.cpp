// The step with an envelope. It has a file of its own since it is slow to compile.
#include <anechoic/apps/pic/kernels/sweeps.hpp>
#include <anechoic/apps/pic/kernels/traversal.hpp>

namespace anechoic::pic {

template <class Real>
void Sweeps<Real>::ponderomotive_step(const Execution& execution,
                                      const ParticleContainer<Real>& container,
                                      const StepData<Real>& data, const MeshView<Real>& current,
                                      int moved_since_sort) const {
  step_all<true>(execution, container, data, current, rounds_, moved_since_sort);
}

template void Sweeps<float>::ponderomotive_step(const Execution&, const ParticleContainer<float>&,
                                                const StepData<float>&, const MeshView<float>&,
                                                int) const;
template void Sweeps<double>::ponderomotive_step(const Execution&, const ParticleContainer<double>&,
                                                 const StepData<double>&, const MeshView<double>&,
                                                 int) const;

}  // namespace anechoic::pic
