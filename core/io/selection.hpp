#pragma once

#include <anechoic/core/box.hpp>

namespace anechoic::io {

/// Every stride-th point of a box of physical cells. Axis 2 counts in 3D only.
struct Selection {
  Box box;
  Index stride{1, 1, 1};
};

}  // namespace anechoic::io
