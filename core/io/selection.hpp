#pragma once

#include <anechoic/core/box.hpp>

namespace anechoic::io {

enum class Convention {
  native,  ///< Normalised units, with the factors to SI beside them, and our own axes.
  si       ///< SI, with our (x, y, z) as (z, x, y), for readers that expect propagation along z.
};

/// Every stride-th point of a box of physical cells. Axis 2 counts in 3D only.
struct Selection {
  Box box;
  Index stride{1, 1, 1};
};

}  // namespace anechoic::io
