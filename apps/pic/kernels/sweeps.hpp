// The passes over all particles of a species.
#pragma once

#include <anechoic/apps/pic/kernels/step.hpp>
#include <anechoic/apps/pic/storage/container.hpp>

namespace anechoic::pic {

template <class Real>
class Sweeps {
 public:
  /// `ponderomotive` tells that an envelope pushes the particles.
  Sweeps(const Domain& domain, double dt, bool ponderomotive);

  /// Each of these two adds to its mesh, margin included.
  void step(const Execution& execution, const ParticleContainer<Real>& container,
            const StepData<Real>& data, const MeshView<Real>& current, int moved_since_sort) const;
  void deposit_charge(const Execution& execution, const ParticleContainer<Real>& container,
                      std::int64_t window_offset, double charge, const FaceNodes& faces,
                      const MeshView<Real>& density) const;
  /// The step of particles that do not move, while the window does.
  void leave_behind(const Execution& execution, const ParticleContainer<Real>& container,
                    const StepData<Real>& data) const;

 private:
  void ponderomotive_step(const Execution& execution, const ParticleContainer<Real>& container,
                          const StepData<Real>& data, const MeshView<Real>& current,
                          int moved_since_sort) const;

  Grid grid_;
  bool ponderomotive_;
  std::vector<std::vector<Task>> rounds_;
};

}  // namespace anechoic::pic
