// The particles of one species on one rank.
#pragma once

#include <anechoic/apps/pic/coupling.hpp>
#include <anechoic/apps/pic/ionisation.hpp>
#include <anechoic/apps/pic/lattice.hpp>
#include <anechoic/apps/pic/sweeps.hpp>

namespace anechoic::pic {

template <class Real>
class Species {
 public:
  Species(const Population& population, int number, const Surroundings& around,
          const Coupling<Real>& coupling);

  const Population& population() const { return population_; }
  Store<Real>& store() { return store_; }
  const Store<Real>& store() const { return store_; }

  /// Fills the box at t = 0.
  void load(const Execution& execution);
  /// For a species that can be ionised. `electrons` has to stay where it is.
  void release_into(const Execution& execution, Species& electrons);
  /// In the coupling's fields, before any species advances.
  void ionise(const Execution& execution, const Moment& moment);
  /// Pushes in the coupling's fields, and adds to its current. Particles then wrap round, change
  /// rank or leave, and a window takes in new ones. Collective.
  void advance(const Execution& execution, const Moment& moment);

  /// These add to the coupling's meshes. The current is that of a step that ends where the
  /// particles are. With an envelope, the last two need the coupling's fields to be up to date.
  void deposit_charge(const Execution& execution, std::int64_t shift) const;
  void deposit_current(const Execution& execution, std::int64_t shift) const;
  void deposit_susceptibility(const Execution& execution, std::int64_t shift) const;

 private:
  Edges<Real> edges_at(const Moment& moment) const;
  StepData<Real> data_at(const Moment& moment) const;
  void load_file(const Execution& execution);

  const Population& population_;
  const Surroundings& around_;
  const Coupling<Real>& coupling_;
  std::uint64_t seed_;
  Lattice lattice_;
  Store<Real> store_;
  Sweeps<Real> sweeps_;
  std::optional<Ionisation<Real>> ionisation_;
  Species* electrons_ = nullptr;
  std::int64_t shift_at_sort_ = 0;
};

}  // namespace anechoic::pic
