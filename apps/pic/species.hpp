// The particles of one species on one rank.
#pragma once

#include <anechoic/apps/pic/coupling/coupling.hpp>
#include <anechoic/apps/pic/ionisation/ionisation.hpp>
#include <anechoic/apps/pic/kernels/sweeps.hpp>
#include <anechoic/apps/pic/loading/inflow.hpp>
#include <anechoic/apps/pic/loading/return_current.hpp>

namespace anechoic::pic {

/// What is deposited between steps: ρ, the J of the last step, or the χ of the next.
enum class Density { charge, current, susceptibility };

template <class Real>
class Species {
 public:
  Species(const SpeciesSettings& settings, int number, const Context& context,
          const Coupling<Real>& coupling);

  const SpeciesSettings& settings() const { return settings_; }
  ParticleContainer<Real>& container() { return container_; }
  const ParticleContainer<Real>& container() const { return container_; }

  /// Fills the box at t = 0.
  void load();
  /// Names the species that takes the electrons of this ionisable one. It has to stay where it is.
  void release_into(Species& electrons);

  // The parts of a step, in their order. They read the coupling's fields and add to its current.
  void ionise();
  /// Also takes in the return current. Collective.
  void sort_if_due();
  void push_and_deposit();
  /// Hands over the particles that have left this rank's box. Collective.
  void migrate();
  void load_window_front();

  /// Adds to the coupling's charge or current. With an envelope, the coupling's fields have to be
  /// up to date.
  void deposit(Density density) const;

 private:
  Boundaries<Real> boundaries_at(const Step& step) const;
  ParticleSweep<Real> sweep(const ParticleMesh<Real>& target) const;
  /// Runs a functor in its form with an envelope, or without.
  template <template <class, Geometry, bool> class Functor>
  void run_either(const ParticleSweep<Real>& sweep) const {
    context_.envelope ? run<Functor, true>(sweep) : run<Functor, false>(sweep);
  }
  void load_given();
  void take_return_current();
  /// Runs a job that may make the container grow, and names the species if memory runs out.
  void growing(const std::function<void()>& job) const;

  const SpeciesSettings& settings_;
  const Context& context_;
  const Coupling<Real>& coupling_;
  std::uint64_t seed_;
  LatticeLoader loader_;
  std::optional<Inflow> inflow_;
  std::shared_ptr<ReturnCurrent<Real>> return_current_;
  ParticleContainer<Real> container_;
  FaceTemperatures<Real> temperatures_;
  std::optional<Ionisation<Real>> ionisation_;
  Species* electrons_ = nullptr;
};

}  // namespace anechoic::pic
