#include <anechoic/am_modes/reconstruction.hpp>
#include <anechoic/core/diagnostics.hpp>

namespace anechoic::am_modes {

template <class Real>
std::vector<Triple> reconstruct_plane(const Execution& execution, Maxwell<Real>& solver,
                                      FieldKind kind, double theta) {
  const Grid& grid = solver.domain().grid();
  const Box held = intersection(grid.box(), solver.domain().owned());
  const auto modes = sample(execution, solver, kind, held);
  const Reconstruction<const double> field(grid, kind, packed_vector(modes, held), held);
  std::vector<Triple> plane;
  for_each_point(
      {{0, 1 - grid.cells[1], 0}, {grid.cells[0], grid.cells[1], 1}}, [&](const Index& p) {
        const double across = grid.position(1, p[1]);
        plane.push_back(
            field({grid.position(0, p[0]), across * std::cos(theta), across * std::sin(theta)}));
      });
  return plane;
}

template std::vector<Triple> reconstruct_plane(const Execution&, Maxwell<float>&, FieldKind,
                                               double);
template std::vector<Triple> reconstruct_plane(const Execution&, Maxwell<double>&, FieldKind,
                                               double);

}  // namespace anechoic::am_modes
