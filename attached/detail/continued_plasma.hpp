// A host's plasma, continued into its layers by a cold fluid.
//
// A plasma of particles answers a wave with the density n (1 − Σ ca ka² Δa²), where ca is the mean
// variance, in cells, of their deposit and their gather. To second order in kΔ that is the fluid in
// a medium with ε = 1 + n c Δ². To the wave, the particles end sharply on the face. The fluid's
// shares on the face's node and on the next are the weights of a quadrature that begins there.
// E along the normal feels the local density, so there the fluid fills up the particles' soft edge.
#pragma once

#include <anechoic/attached/detail/shell.hpp>
#include <anechoic/attached/maxwell.hpp>

namespace anechoic::attached::detail {

/// The fluid's part of the plasma at each point, beside particles of this shape.
pml::Density fluid_share(const Domain& domain, double dt, const ParticleShape& shape);

/// Adds a fluid to a solver, and for a host with particles their ε.
template <class Real>
std::shared_ptr<pml::Plasma<Real>> add_fluid(anechoic::Maxwell<Real>& solver,
                                             const ByFace<pml::Profile>& profiles,
                                             const ParticleShape& shape);

template <class Real>
class ContinuedPlasma {
 public:
  ContinuedPlasma(const Shell<Real>& shell, const MaxwellOptions& options);

  /// Add each box and each slab, in their order.
  void add_box(const std::optional<HostArray<Real>>& density);
  void add_slab(anechoic::Maxwell<Real>& solver, const ByFace<pml::Profile>& profiles) {
    fluids_.push_back(add_fluid(solver, profiles, shape_));
  }

  /// Both are collective.
  void set(const Execution& execution, const pml::Density& density);
  void read(const Execution& execution);

  /// Call it before a shift, which would bring the front's current to where there is no fluid.
  void plan_shift(int slab, Schedule& schedule) const;

 private:
  /// One density for each slab.
  void set_slabs(const Execution& execution, const std::vector<pml::Density>& densities);

  const Shell<Real>& shell_;
  ParticleShape shape_;
  pml::PlasmaConditions conditions_;
  std::vector<std::optional<HostField<Real>>> arrays_;
  std::vector<std::shared_ptr<pml::Plasma<Real>>> fluids_;
};

}  // namespace anechoic::attached::detail
