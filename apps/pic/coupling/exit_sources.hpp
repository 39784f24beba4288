// The sources K and M of particles that leave at an angle, on their way to the solver. Each face
// with a layer has arrays of its own, which cover little more than that layer.
#pragma once

#include <anechoic/apps/pic/kernels/deposit_exits.hpp>
#include <deque>

namespace anechoic::pic {

/// All calls but the accessor are collective.
template <class Real>
class ExitSources {
 public:
  /// Adds their term to the solver.
  ExitSources(Maxwell<Real>& solver, const pml::Fading<Real>& fading, const Context& context);

  const ExitArrays<Real>& arrays() const { return arrays_; }
  void clear() const;
  /// As make_density() does for the current.
  void make_densities(const ParticleMesh<Real>& spare) const;

 private:
  using Halo = kernels::Halo<Real>;

  struct Layer {
    int axis;
    Box owned;
    Vector<Real> electric;
    /// M by the components of the current that it comes from, whose places along the face it has.
    Vector<Real> magnetic;
  };

  void exchange(const Halo& halo) const;

  const Context& context_;
  kernels::Buffer<Real> memory_;
  ExitArrays<Real> arrays_{};
  std::deque<Field<Real>> fields_;
  std::vector<Layer> layers_;
  std::vector<Halo> copies_;  ///< One for each axis.
  std::optional<Halo> sum_;
  mutable Schedule schedule_;
};

}  // namespace anechoic::pic
