// What a species is at t = 0.
#pragma once

#include <anechoic/core/box.hpp>
#include <array>
#include <functional>
#include <string>

namespace anechoic::pic {

/// Position and time.
using Event = std::array<double, 4>;
using Distribution = std::function<double(const Event&)>;

struct Population {
  std::string name;
  double charge;
  double mass;
  Distribution density;
  std::array<Distribution, 3> momentum;  ///< γv
  double temperature;                    ///< In units of the electron's rest energy.
  Index per_cell;
  bool dumped;
};

}  // namespace anechoic::pic
