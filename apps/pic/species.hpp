// The particles of one species on one rank.
#pragma once

#include <anechoic/apps/pic/coupling/coupling.hpp>
#include <anechoic/apps/pic/ionisation/ionisation.hpp>
#include <anechoic/apps/pic/kernels/sweeps.hpp>
#include <anechoic/apps/pic/loading/lattice_loader.hpp>

namespace anechoic::pic {

template <class Real>
class Species {
 public:
  Species(const SpeciesSettings& settings, int number, const Context& context,
          const Coupling<Real>& coupling);

  const SpeciesSettings& settings() const { return settings_; }
  ParticleContainer<Real>& container() { return container_; }
  const ParticleContainer<Real>& container() const { return container_; }

  /// Fills the box at t = 0.
  void load(const Execution& execution);
  /// For a species that can be ionised. `electrons` has to stay where it is.
  void release_into(const Execution& execution, Species& electrons);
  /// In the coupling's fields, before any species advances.
  void ionise(const Execution& execution, const Step& step);
  /// Pushes in the coupling's fields, and adds to its current. Particles then wrap round, change
  /// rank or leave, and a window takes in new ones. Collective.
  void advance(const Execution& execution, const Step& step);

  /// These add to the coupling's meshes. The current is that of a step that ends where the
  /// particles are. With an envelope, the last two need the coupling's fields to be up to date.
  void deposit_charge(const Execution& execution, std::int64_t window_offset) const;
  void deposit_current(const Execution& execution, std::int64_t window_offset) const;
  void deposit_susceptibility(const Execution& execution, std::int64_t window_offset) const;

 private:
  Boundaries<Real> boundaries_at(const Step& step) const;
  StepData<Real> data_at(const Step& step) const;
  void load_file(const Execution& execution);

  const SpeciesSettings& settings_;
  const Context& context_;
  const Coupling<Real>& coupling_;
  std::uint64_t seed_;
  LatticeLoader loader_;
  ParticleContainer<Real> container_;
  Sweeps<Real> sweeps_;
  std::optional<Ionisation<Real>> ionisation_;
  Species* electrons_ = nullptr;
  std::int64_t offset_at_sort_ = 0;
};

}  // namespace anechoic::pic
