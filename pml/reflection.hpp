// The exact reflection of a discrete layer, one frequency and one angle at a time.
#pragma once

#include <anechoic/pml/profile.hpp>
#include <functional>
#include <vector>

namespace anechoic::pml {

struct Layer {
  int cells;
  double cell_size;  ///< Along the normal.
  double dt;
};

struct Wave {
  double frequency;
  double angle;  ///< From the normal, in radians.
};

/// The amplitude that a layer with a given profile reflects, for each of a fixed list of waves.
/// It is NaN for a wave that the mesh cannot carry.
using Echo = std::function<std::vector<double>(const Profile&)>;

/// A flat layer for Maxwell's equations. Both polarisations reflect alike.
Echo plane_echo(const Layer& layer, std::vector<Wave> waves);

}  // namespace anechoic::pml
