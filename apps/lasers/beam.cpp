#include <anechoic/apps/lasers/beam.hpp>
#include <anechoic/apps/lasers/rays.hpp>

namespace anechoic::app {
namespace {

/// Where on its axis a laser is needed: where it is placed, at its face, or all along the box.
Interval reach_of(const Laser& laser, const Dispersion& mesh, const ByFace<Face>& faces) {
  const Interval box = region_of(mesh.grid())[laser.axis];
  if (laser.placed) {
    const Interval pulse = Rays(laser, mesh).region_at(0)[laser.axis];
    if (faces[laser.axis][low].boundary == Boundary::periodic) return pulse;
    return {std::clamp(pulse.from, box.from, box.to), std::clamp(pulse.to, box.from, box.to)};
  }
  int count = 0;
  for (const auto& sides : laser.faces) count += (sides[low] ? 1 : 0) + (sides[high] ? 1 : 0);
  return count > 1 ? box : Interval{box[laser.side], box[laser.side]};
}

}  // namespace

std::shared_ptr<const Beam> make_beam(const Laser& laser, const Dispersion& mesh,
                                      const ByFace<Face>& faces, std::optional<Interval> along) {
  if (laser.closed_form) return laser.closed_form(laser, mesh);
  if (!along) along = reach_of(laser, mesh, faces);
  return mesh.grid().cylindrical() ? make_bessel_beam(laser, mesh, *along)
                                   : make_plane_wave_beam(laser, mesh, faces, *along);
}

Region region_of(const Grid& grid) {
  Region region{};
  for (int axis = 0; axis < grid.dimensions(); ++axis)
    region[axis] = {grid.origin[axis], grid.position(axis, grid.cells[axis])};
  if (grid.cylindrical()) region[1] = region[2] = {-region[1].to, region[1].to};
  return region;
}

}  // namespace anechoic::app
