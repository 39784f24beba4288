// Electrons as a cold, linear fluid that runs on into the layers: ∂t J = n E − ν J, with n in
// critical densities.
//
// In a layer J has to be stretched as ∂t E is, so there the update acts on E + P, with ∂t P = J. A
// uniform plasma is then matched, with ν = 0. An uneven one carries backward waves and traps
// others, and a layer would amplify both. Collisions stop that:
//   1/ν = 1/2σ + 1/Δω
// where Δω, the spread, is the largest less the least plasma frequency.
#pragma once

#include <anechoic/core/detail/memory/tables.hpp>
#include <anechoic/core/maxwell.hpp>
#include <anechoic/pml/detail/displacement.hpp>
#include <anechoic/pml/profile.hpp>
#include <functional>

namespace anechoic::pml {

/// Where the fluid is.
enum class Fluid {
  /// Outside Domain::interior(), for a host with a plasma of its own inside.
  in_layers,
  everywhere,
  /// In the physical cells and on their surface. Its edge reflects, and can grow.
  up_to_faces
};

/// The density at an index of a field with the given stagger.
using Density = std::function<double(const Index&, Stagger)>;
/// Takes the largest of each element over all ranks.
using Largest = std::function<std::vector<double>(std::vector<double>)>;

/// Over which points a layer's spread is taken.
enum class Spread {
  /// Over its own face, since a window leaves trapped waves behind. Fast is 0.99 c or more.
  in_fast_window,
  /// The highest plasma frequency on its own face.
  in_slow_window,
  of_all_faces,
  of_whole_box
};

/// The spread of each layer, over this rank's points and `ahead` more planes along x, and then over
/// all ranks. A domain that is cut needs `largest`.
ByFace<double> spreads(const Domain& domain, const Density& density, Spread over,
                       const Largest& largest = {}, int ahead = 0);

/// Add it to a solver. It starts at rest, with no density. The time step must allow for the plasma:
/// 1/dt² ≥ 1/limit² + n/4.
template <class Real>
class Plasma : public Term<Real> {
 public:
  /// `dt` and `profiles` are the solver's.
  Plasma(const Domain& domain, double dt, const ByFace<Profile>& profiles,
         Fluid fluid = Fluid::in_layers);

  /// Sets the density and the spreads. `density` is asked on the faces, and inside only if the
  /// fluid is there. A layer takes the value of its face. Call it on all ranks, between steps.
  /// Throws std::invalid_argument for a density below 0.
  void set_density(const Execution& execution, const Density& density, const Largest& largest = {});

  /// For callers that fill them themselves, as a window needs. Each lies at the positions of one
  /// component of E, which its support's stagger names. All modes share them.
  State<Real> densities();
  /// Steps that are queued in a Schedule must have been run.
  void set_spreads(const Execution& execution, const ByFace<double>& spreads);

  void start(const Stage<Real>& stage) override { plan_acceleration(stage, stage.dt); }
  void after_b(const Stage<Real>& stage) override;
  void before_e(const Stage<Real>& stage) override;
  void after_e(const Stage<Real>& stage) override;
  State<Real> state() override;

 private:
  /// One component on one box.
  struct Flow {
    int component;
    Field<Real> current;
    Field<Real> density;
  };
  struct Displacement {
    std::size_t flow;
    Field<Real> field;
  };

  std::size_t add_flow(int component, const Box& box, const std::string& suffix);
  void plan_acceleration(const Stage<Real>& stage, double dt) const;

  Domain domain_;
  double dt_;
  ByFace<Profile> profiles_;
  Fluid fluid_;
  std::vector<Flow> flows_;
  std::vector<Displacement> displacements_;
  std::optional<detail::WallsInLayers<Real>> walls_;
  /// exp(−ν dt/2) along each axis, on nodes and then on half points.
  std::array<anechoic::detail::Buffer<Real>, 3> drag_;
};

}  // namespace anechoic::pml
