// The elements that can be ionised.
#pragma once

#include <string>
#include <vector>

namespace anechoic::pic {

struct Element {
  std::string symbol;
  double atomic_weight;
  std::vector<double> energies;  ///< In eV, to remove the first electron, the second, and so on.

  int atomic_number() const { return static_cast<int>(energies.size()); }
  /// The atom's mass, in electron masses.
  double mass() const { return atomic_weight * 1822.888486; }
};

/// The elements from hydrogen to argon.
const std::vector<Element>& elements();

}  // namespace anechoic::pic
