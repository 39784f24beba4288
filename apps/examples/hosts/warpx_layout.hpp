// Arrays as WarpX keeps them: one Fortran-order array for each component of a box, with one more
// point on nodal axes and ghosts by axis, in SI. Modes are 2M − 1 real planes on the axes (r, z).
#pragma once

#include <anechoic/core/domain.hpp>
#include <anechoic/core/host_array.hpp>
#include <anechoic/core/kokkos.hpp>
#include <anechoic/core/units.hpp>

namespace example {

struct WarpxFields {
  explicit WarpxFields(const anechoic::Domain& domain) {
    using namespace anechoic;
    const Grid& grid = domain.grid();
    const Index ghosts{3, 2, grid.dimensions() == 3 ? 4 : 0};
    host.light_speed = Units::light_speed;
    for (int c = 0; c < 6; ++c) {
      const Stagger stagger =
          grid.stagger(c < 3 ? FieldKind::electric : FieldKind::magnetic, c % 3);
      HostArray<double>& array = (c < 3 ? host.e : host.b)[c % 3];
      std::ptrdiff_t size = 1;
      // From the fastest axis to the slowest. WarpX's z is our x in modes.
      for (const int axis : grid.cylindrical() ? std::array{1, 0, 2} : std::array{0, 1, 2}) {
        const bool nodal = axis < grid.dimensions() && !has(stagger, axis);
        array.first[axis] = domain.owned().lo[axis] - ghosts[axis];
        array.extent[axis] = domain.owned().extent(axis) + 2 * ghosts[axis] + (nodal ? 1 : 0);
        array.stride[axis] = size;
        size *= array.extent[axis];
      }
      array.data = fabs.emplace_back("fab", size).data();
    }
  }

  std::vector<Kokkos::View<double*>> fabs;
  anechoic::HostFields<double> host{};
};

}  // namespace example
