// The profile of every layer of a deck, and what it is predicted to reflect.
#pragma once

#include <anechoic/apps/plan/waves.hpp>
#include <anechoic/core/mpi/communicator.hpp>
#include <functional>
#include <string>
#include <vector>

namespace anechoic::app {

struct PlannedLayer {
  std::string solver;
  std::string face;  ///< "x-", "x+", …
  int axis;
  int side;
  pml::Layer shape;
  FaceWaves expected;
  std::function<pml::Echo(const pml::Layer&, std::vector<pml::Wave>)> reflection_of;
  /// None for the chain, which needs a smooth profile.
  std::function<pml::Exposure(const pml::Layer&, const std::vector<pml::WeightedWave>&)>
      exposure_of;
  pml::Profile profile;
  bool tuned;

  std::vector<double> reflections(std::vector<pml::Wave> waves) const;
  /// Of the waves that travel within the band.
  double worst_reflection() const { return pml::worst(reflections(expected.band.waves())); }
  /// The largest reflection times its weight, near and lasting fields included.
  double predicted_echo() const;
  bool has_near_fields() const {
    return std::any_of(expected.waves.begin(), expected.waves.end(),
                       [](const auto& wave) { return wave.decay > 0; });
  }
  double alpha() const { return profile(1).alpha; }
  std::string describe_profile() const;
};

using LayerPlan = std::vector<PlannedLayer>;

/// Tunes the "auto" profiles on rank 0 for all, and writes the cells and α that were left open into
/// the settings. Given what saved_tuning() returned, it takes that instead. Collective.
LayerPlan plan_layers(Settings& settings, const mpi::Communicator& ranks,
                      const std::optional<std::string>& saved = {});

/// The tuned profiles, exactly, as JSON.
std::string saved_tuning(const LayerPlan& plan);

ByFace<pml::Profile> profiles_of(const LayerPlan& plan, const std::string& solver);
/// Whether its layers have α > 0.
bool is_shifted(const LayerPlan& plan, const std::string& solver);

}  // namespace anechoic::app
