#include <anechoic/attached/setup.hpp>

namespace anechoic::attached {

ByFace<Face> all_round(const Grid& grid, int cells) {
  ByFace<Face> faces{};
  for (int axis = 0; axis < grid.dimensions(); ++axis) faces[axis].fill({Boundary::layer, cells});
  if (grid.cylindrical()) faces[1][low] = {Boundary::axis};
  return faces;
}

}  // namespace anechoic::attached
