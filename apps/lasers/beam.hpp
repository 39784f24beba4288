// A laser in vacuum, as a mesh holds it.
#pragma once

#include <anechoic/apps/lasers/dispersion.hpp>
#include <anechoic/pml/injection_plane.hpp>

namespace anechoic::app {

/// One component of E or B, or the scalar potential.
struct BeamComponent {
  std::optional<FieldKind> kind;  ///< None for the potential.
  int component = 0;
  /// If set, its integral over time, as the inverse of the mesh's centred difference.
  bool integrated = false;
};

/// Some points of a mesh. With modes, axis 2 of the box counts their real planes.
struct MeshPoints {
  Grid grid;
  Box box;
  Stagger stagger = 0;
};

using pml::Sampler;

class Beam {
 public:
  virtual ~Beam() = default;

  /// The sampler is valid while the beam lives. The value at a point does not depend on the box
  /// around it.
  virtual Sampler sampler(const BeamComponent& part, const MeshPoints& points) const = 0;
  /// The share of the energy that the mesh's waves and modes can hold.
  virtual double share_held() const { return 1; }
};

/// The beam is valid for `along` on the laser's axis, by default wherever the laser is injected or
/// placed. Throws InputError if it takes too many plane waves.
std::shared_ptr<const Beam> make_beam(const Laser& laser, const Dispersion& mesh,
                                      const ByFace<Face>& faces,
                                      std::optional<Interval> along = {});

/// A focused Gaussian pulse, in closed form.
std::shared_ptr<const Beam> make_gaussian_beam(const Laser& laser, const GaussianPulse& pulse,
                                               const Dispersion& mesh);
/// A sum of plane waves on a Cartesian mesh. Along a periodic axis only the waves that fit the box
/// are taken, which adds up the pulse's images.
std::shared_ptr<const Beam> make_plane_wave_beam(const Laser& laser, const Dispersion& mesh,
                                                 const ByFace<Face>& faces, const Interval& along);
/// A sum of plane waves in azimuthal modes, where each cone of them makes Bessel functions.
std::shared_ptr<const Beam> make_bessel_beam(const Laser& laser, const Dispersion& mesh,
                                             const Interval& along);

/// The physical cells; with modes, y and z both span the diameter.
Region region_of(const Grid& grid);

}  // namespace anechoic::app
