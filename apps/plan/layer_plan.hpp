// The profile of every layer of a deck, and what it is predicted to reflect.
#pragma once

#include <anechoic/apps/deck/settings.hpp>
#include <anechoic/pml/tuner.hpp>
#include <functional>
#include <string>
#include <vector>

namespace anechoic::app {

struct PlannedLayer {
  std::string solver;
  std::string face;  ///< "x-", "x+", …
  int axis;
  int side;
  int cells;
  pml::Band band;
  std::function<pml::Echo(std::vector<pml::Wave>)> echo;
  pml::Profile profile;
  std::optional<pml::Polynomial> polynomial;
  bool tuned;

  double worst_reflection() const { return pml::worst(echo(band.waves())(profile)); }
  std::string describe_profile() const;
};

using LayerPlan = std::vector<PlannedLayer>;

/// Tunes the "auto" profiles. Every rank gets the same plan.
LayerPlan plan_layers(const Settings& settings);

ByFace<pml::Profile> profiles_of(const LayerPlan& plan, const std::string& solver);

}  // namespace anechoic::app
