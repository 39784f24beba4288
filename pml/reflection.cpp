#include <anechoic/pml/detail/recurrence.hpp>
#include <anechoic/pml/exposure.hpp>

namespace anechoic::pml {

Layer layer_across(int axis, int cells, const Grid& grid, double dt, const Stencil& stencil) {
  const StencilCoefficients given = stencil.coefficients(grid, dt);
  const int b = axis == 0 ? 1 : 0;
  const double size = grid.cell_size[axis];
  return {cells,
          size,
          dt,
          {axis == 0 ? given.along_x : 0,
           given.across[b][axis] + given.across[axis][b] * std::pow(grid.cell_size[b] / size, 2)}};
}

Echo plane_echo(const Layer& layer, std::vector<Wave> waves) {
  std::vector<std::vector<detail::Channel>> channels(waves.size());
  for (std::size_t n = 0; n < waves.size(); ++n)
    channels[n] = plane_exposure(layer, {{waves[n]}}).channels;
  return detail::echo_of(layer.cells, std::move(channels));
}

}  // namespace anechoic::pml
