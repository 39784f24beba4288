#include <anechoic/apps/lasers/gaussian.hpp>
#include <anechoic/apps/lasers/lasy_beam.hpp>
#include <anechoic/apps/lasers/rays.hpp>
#include <anechoic/apps/lasers/wave_beams.hpp>

namespace anechoic::app {

std::shared_ptr<const Beam> make_beam(const Laser& laser, const Dispersion& mesh,
                                      const ByFace<Face>& faces, const Interval& along) {
  if (laser.gaussian) return make_gaussian_beam(laser, mesh);
  if (laser.undiffracted) return make_undiffracted_beam(laser, mesh);
  return mesh.grid().cylindrical() ? make_bessel_beam(laser, mesh, along)
                                   : make_plane_wave_beam(laser, mesh, faces, along);
}

Region region_of(const Grid& grid) {
  Region region{};
  for (int axis = 0; axis < grid.dimensions(); ++axis)
    region[axis] = {grid.origin[axis], grid.position(axis, grid.cells[axis])};
  if (grid.cylindrical()) region[1] = region[2] = {-region[1].to, region[1].to};
  return region;
}

Interval reach_of(const Laser& laser, const Dispersion& mesh, const ByFace<Face>& faces) {
  const Interval box = region_of(mesh.grid())[laser.axis];
  if (laser.placed && !laser.as_in_format_1) {
    const Interval pulse = Rays(laser, mesh).region_at(0)[laser.axis];
    if (faces[laser.axis][low].boundary == Boundary::periodic) return pulse;
    return {std::clamp(pulse.from, box.from, box.to), std::clamp(pulse.to, box.from, box.to)};
  }
  int count = 0;
  for (const auto& sides : laser.faces) count += (sides[low] ? 1 : 0) + (sides[high] ? 1 : 0);
  const double face = laser.side == low ? box.from : box.to;
  return count > 1 ? box : Interval{face, face};
}

}  // namespace anechoic::app
