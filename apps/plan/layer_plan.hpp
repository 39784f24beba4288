// The profile of every layer of a deck, and what it is predicted to reflect.
#pragma once

#include <anechoic/apps/plan/waves.hpp>
#include <anechoic/core/mpi/communicator.hpp>
#include <functional>
#include <string>
#include <vector>

namespace anechoic::app {

struct PlannedLayer {
  SolverKind solver;
  std::string face;  ///< "x-", "x+", …
  int axis;
  int side;
  pml::Layer shape;
  FaceWaves expected;
  std::function<pml::Echo(const pml::Layer&, std::vector<pml::Wave>)> reflection_of;
  /// Empty for the envelope's chain scheme, whose profile has to be smooth and is no table.
  std::function<pml::Exposure(const pml::Layer&, const std::vector<pml::WeightedWave>&)>
      exposure_of;
  pml::Profile profile;
  bool tuned;  ///< The deck says "auto".

  /// "maxwell x-", …
  std::string name() const { return name_of(solver) + " " + face; }
  std::vector<double> reflections(std::vector<pml::Wave> waves) const;
  /// The largest reflection of the waves that travel within the band.
  double worst_reflection() const { return pml::worst(reflections(expected.band.waves())); }
  /// The largest reflection times its weight among the waves that it is tuned for, near and lasting
  /// fields included.
  double tuned_echo() const;
  /// The same among the waves that the run sends.
  double reflected_echo() const;
  /// That, or the error from a laser that the face cuts off.
  double predicted_echo() const { return std::max(reflected_echo(), expected.clipped); }
  bool has_near_fields() const {
    return std::any_of(expected.waves.begin(), expected.waves.end(),
                       [](const auto& wave) { return wave.decay > 0; });
  }
  double alpha() const { return profile(1).alpha; }
  std::string describe_profile() const;
};

using LayerPlan = std::vector<PlannedLayer>;

/// Tunes the "auto" profiles on rank 0 for all, with the cells and α that the deck leaves open.
/// Given what saved_tuning() returned, it takes that instead. Collective.
LayerPlan plan_layers(const Settings& settings, const mpi::Communicator& ranks,
                      const std::optional<std::string>& saved = {});

/// Warns of layers that reflect more than 1e-3, or than the deck's `echo` if that is higher.
/// `find_cells` also names the thickness that would do, which takes seconds of tuning.
/// Call it on one rank.
void warn_of_echoes(const LayerPlan& plan, const Settings& settings, bool find_cells);

/// The tuned profiles, exactly, as JSON.
std::string saved_tuning(const LayerPlan& plan);

/// A solver's faces, with the cells that were tuned.
ByFace<Face> planned_faces(const Input& input, const LayerPlan& plan, SolverKind solver);
ByFace<pml::Profile> profiles_of(const LayerPlan& plan, SolverKind solver);
/// Whether a solver's layers have α > 0.
bool has_alpha(const LayerPlan& plan, SolverKind solver);

}  // namespace anechoic::app
