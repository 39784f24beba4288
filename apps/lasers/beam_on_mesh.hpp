// A laser as each solver's mesh holds it.
#pragma once

#include <anechoic/apps/lasers/beam.hpp>
#include <optional>

namespace anechoic::app {

/// None if the mesh is too coarse for the carrier.
std::optional<MeshWave> maxwell_wave(const Laser& laser, const Grid& grid, double dt);
std::optional<MeshWave> envelope_wave(const Laser& laser, const Grid& grid, double dt);

class BeamOnMesh {
 public:
  BeamOnMesh(const Laser& laser, const MeshWave& wave, const Grid& grid)
      : beam_(laser.beam(wave)), grid_(grid) {}

  /// A component of E or B at an index, staggered as given; with modes, on that index's plane.
  Signal field(FieldKind kind, int component, Stagger stagger, const Index& p, double time) const;
  Signal field(FieldKind kind, int component, const Index& p, double time) const {
    return field(kind, component, grid_.stagger(kind, component), p, time);
  }

  /// Ã on a node; with modes, its mean over θ.
  Signal envelope(const Index& p, double time) const;

 private:
  Point position(const Index& p, Stagger stagger) const;

  std::shared_ptr<const Beam> beam_;
  Grid grid_;
};

}  // namespace anechoic::app
