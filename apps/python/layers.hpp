// A deck's layers as the bindings see them.
#pragma once

#include <anechoic/apps/deck/deck_node.hpp>

namespace anechoic::python {

struct Layer {
  std::string solver;
  std::string face;
  int cells;
  double predicted_echo;
  /// The profile at the depths ½, 1, …, cells − ½.
  std::vector<double> sigma{};
  std::vector<double> kappa{};
  std::vector<double> alpha{};
  /// The reflected amplitude for pairs of a frequency and an angle in radians.
  std::function<std::vector<double>(const std::vector<double>&, const std::vector<double>&)>
      reflections{};
};

/// Plans a deck's layers, on this rank alone.
std::vector<Layer> layers_of(const app::DeckOptions& deck);

}  // namespace anechoic::python
