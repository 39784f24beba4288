#include <anechoic/apps/lasers/injection.hpp>
#include <anechoic/apps/lasers/rays.hpp>

namespace anechoic::app {

std::shared_ptr<const Beam> beam_in(const Domain& domain, Dispersion::Of equation, double dt,
                                    const Laser& laser) {
  const Dispersion mesh(equation, domain.grid(), dt, domain.stencil());
  return make_beam(laser, mesh, domain.faces());
}

std::vector<std::array<int, 2>> entry_faces(const Laser& laser, const Domain& domain) {
  std::vector<std::array<int, 2>> faces;
  for (int axis = 0; axis < 3; ++axis) {
    for (const int side : {low, high}) {
      if (laser.faces[axis][side] && domain.face(axis, side).absorbs())
        faces.push_back({axis, side});
    }
  }
  return faces;
}

std::vector<Complex> placed_values(const Beam& beam, const Laser& laser, const Domain& domain,
                                   const BeamComponent& part, MeshPoints points, double time) {
  const int axis = laser.axis;
  const Grid& grid = domain.grid();
  if (domain.face(axis, low).boundary != Boundary::periodic)
    return beam.sampler(part, points)(time);
  const Interval pulse = Rays(laser, {Dispersion::Of::vacuum, grid, 0}).region_at(0)[axis];
  const auto period_at = [&](double x) {
    return static_cast<int>(std::floor((x - grid.origin[axis]) / grid.length(axis)));
  };
  std::vector<Complex> sum(points.box.volume());
  for (int image = period_at(pulse.from); image <= period_at(pulse.to); ++image) {
    points.grid.origin[axis] = grid.origin[axis] + image * grid.length(axis);
    // The envelope's carrier along x is no part of what repeats.
    const Complex phase = std::polar(1.0, !part.kind && axis == 0 ? -image * grid.length(0) : 0);
    const std::vector<Complex> values = beam.sampler(part, points)(time);
    for (std::size_t n = 0; n < sum.size(); ++n) sum[n] += phase * values[n];
  }
  return sum;
}

}  // namespace anechoic::app
