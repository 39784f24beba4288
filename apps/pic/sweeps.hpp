// The passes over all particles of a species.
#pragma once

#include <anechoic/apps/pic/step.hpp>
#include <anechoic/apps/pic/store.hpp>

namespace anechoic::pic {

template <class Real>
class Sweeps {
 public:
  /// `averaged` tells that an envelope pushes the particles.
  Sweeps(const Domain& domain, double dt, bool averaged);

  /// Each of these two adds to its mesh, margin included.
  void step(const Execution& execution, const Store<Real>& store, const StepData<Real>& data,
            const MeshView<Real>& current, int shifts_since_sort) const;
  void deposit_charge(const Execution& execution, const Store<Real>& store, std::int64_t shift,
                      double charge, const FaceNodes& faces, const MeshView<Real>& density) const;
  /// The step of particles that do not move, while the window does.
  void leave_behind(const Execution& execution, const Store<Real>& store,
                    const StepData<Real>& data) const;

 private:
  void averaged_step(const Execution& execution, const Store<Real>& store,
                     const StepData<Real>& data, const MeshView<Real>& current,
                     int shifts_since_sort) const;

  Grid grid_;
  bool averaged_;
  std::vector<std::vector<Task>> rounds_;
};

}  // namespace anechoic::pic
