// Electrons as a cold, linear fluid that runs on into the layers: ∂t J = n E − ν J, with n in
// critical densities.
//
// In a layer J has to be stretched as ∂t E is, so there the update acts on E + P, with ∂t P = J. A
// uniform plasma is then matched, with ν = 0. An uneven one carries backward waves and traps
// others, and a layer would amplify both. Collisions stop that:
//   1/ν = 1/2σ + 1/Δω
// where Δω, the spread, is the largest less the least plasma frequency. Plasma chooses over which
// points it is taken, from the window's velocity.
#pragma once

#include <anechoic/core/detail/memory/tables.hpp>
#include <anechoic/core/maxwell.hpp>
#include <anechoic/pml/detail/displacement.hpp>
#include <anechoic/pml/profile.hpp>
#include <cmath>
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

/// The least and the largest of some densities. It starts empty.
struct DensityRange {
  double least = HUGE_VAL;
  double most = -HUGE_VAL;

  /// Widens the range to hold `density`.
  void include(double density) { *this = {std::min(least, density), std::max(most, density)}; }
};
/// The range of the density on a box that is not empty, at the points of the given stagger.
using RangeOnBox = std::function<DensityRange(const Box&, Stagger)>;

/// What a plasma's stability depends on, but its density on the faces does not show.
struct PlasmaConditions {
  /// Over c, in a moving frame. 0 counts as slow, which is stable at any velocity but echoes more.
  double window_velocity = 0;
  /// In a fixed frame, the range of the density in the whole box. Without it a wave grows that is
  /// trapped in a cavity, which the faces do not show.
  DensityRange density{};
};

/// Over which points a layer's spread is taken.
enum class Spread {
  /// Over the layer's own face, since a window leaves trapped waves behind. Fast is 0.99 c or more.
  in_fast_window,
  /// From vacuum to the highest density on the layer's own face.
  in_slow_window,
  of_all_faces,  ///< Over the faces of all layers together.
  of_whole_box   ///< Over those faces and the interior.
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

  /// Sets the density and the collisions. `density` is asked on the faces, and inside only if the
  /// fluid is there. A layer takes the value of its face. Call it on all ranks, between steps.
  /// `share`, if given, is the fluid's part of the plasma at each point, where the rest is a
  /// host's. `density` is not asked where that is 0. Throws std::invalid_argument for a density or
  /// a velocity below 0.
  void set_density(const Execution& execution, const Density& density, const Largest& largest = {},
                   const PlasmaConditions& conditions = {}, const Density& share = {});

  /// The density's fields, for a caller that fills them itself and then calls set_collisions. Each
  /// lies where one component of E does, which its support's stagger names. All modes share them.
  State<Real> densities();
  /// Chooses the collisions that keep the layers stable, in a window of this velocity over c, or at
  /// 0 in a box at rest. `range` is asked on this rank's points and `ahead` more planes along x.
  /// Call it on all ranks, once the steps that are queued in a Schedule have been run.
  void set_collisions(const Execution& execution, const RangeOnBox& range, double window_velocity,
                      const Largest& largest = {}, int ahead = 0);
  /// Gives each layer a Δω of the caller's choice, in place of that of set_collisions.
  void set_spreads(const Execution& execution, const ByFace<double>& spreads);

  void start(const Stage<Real>& stage) override { plan_acceleration(stage, stage.dt); }
  void after_b(const Stage<Real>& stage) override;
  void before_e(const Stage<Real>& stage) override;
  void after_e(const Stage<Real>& stage) override;
  State<Real> state() override;

 private:
  /// One component of the fluid's current, and the density at its points, on one box.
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
