// The step with an envelope. It has a file of its own since it is slow to compile.
#include <anechoic/apps/pic/sweeps.hpp>
#include <anechoic/apps/pic/traversal.hpp>

namespace anechoic::pic {

template <class Real>
void Sweeps<Real>::averaged_step(const Execution& execution, const Store<Real>& store,
                                 const StepData<Real>& data, const MeshView<Real>& current,
                                 int shifts_since_sort) const {
  step_all<true>(execution, store, data, current, rounds_, shifts_since_sort);
}

template void Sweeps<float>::averaged_step(const Execution&, const Store<float>&,
                                           const StepData<float>&, const MeshView<float>&,
                                           int) const;
template void Sweeps<double>::averaged_step(const Execution&, const Store<double>&,
                                            const StepData<double>&, const MeshView<double>&,
                                            int) const;

}  // namespace anechoic::pic
