#include <anechoic/pml/detail/layer_geometry.hpp>
#include <optional>
#include <stdexcept>

namespace anechoic::pml::detail {

double common_alpha(const Domain& domain, const ByFace<Profile>& profiles) {
  std::optional<double> alpha;
  for (int axis = 0; axis < 3; ++axis) {
    for (const int side : {low, high}) {
      const int cells = domain.face(axis, side).layer_cells;
      for (int half_cell = 1; half_cell < 2 * cells; ++half_cell) {
        const double here = stretch_at_depth(profiles[axis][side], half_cell / 2.0, cells).alpha;
        if (alpha.value_or(here) != here)
          throw std::invalid_argument(
              "Maxwell's layers need the same alpha on every face and at every depth");
        alpha = here;
      }
    }
  }
  return alpha.value_or(0);
}

std::vector<Slab> layer_slabs(const Domain& domain) {
  std::vector<Slab> slabs;
  const Box interior = domain.interior();
  Box rest = domain.global();
  for (const int axis : {1, 2, 0}) {
    const std::string name = domain.grid().axis_name(axis);
    for (const Slab& slab :
         {Slab{rest.spanning(axis, rest.lo[axis], interior.lo[axis]), name + "_low"},
          Slab{rest.spanning(axis, interior.hi[axis], rest.hi[axis]), name + "_high"}}) {
      if (!slab.box.empty()) slabs.push_back(slab);
    }
    rest = rest.spanning(axis, interior.lo[axis], interior.hi[axis]);
  }
  return slabs;
}

}  // namespace anechoic::pml::detail
