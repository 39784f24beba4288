// A laser in vacuum, as a mesh holds it.
#pragma once

#include <anechoic/apps/lasers/dispersion.hpp>
#include <functional>
#include <vector>

namespace anechoic::app {

/// One component of E or B, or the scalar potential.
struct BeamPart {
  std::optional<FieldKind> kind;
  int component = 0;
  /// Instead, that whose difference in time on the mesh it is.
  bool integrated = false;
};

/// Some points of a mesh. With modes they include the planes.
struct Lattice {
  Grid grid;
  Box box;
  Stagger stagger = 0;
};

inline std::size_t place_in(const Box& box, const Index& p) {
  std::size_t place = 0;
  for (int axis = 0; axis < 3; ++axis) place = place * box.extent(axis) + p[axis] - box.lo[axis];
  return place;
}

/// Values in C order at a time. They include the carrier.
using Sampler = std::function<std::vector<Signal>(double time)>;

class Beam {
 public:
  virtual ~Beam() = default;

  /// It is valid as long as the beam is. The value at a point does not depend on the box around it.
  virtual Sampler sampler(const BeamPart& part, const Lattice& lattice) const = 0;
  /// The share of the energy that the mesh's waves and modes can hold.
  virtual double share_held() const { return 1; }
};

/// The beam is valid for `along` on the laser's axis. Throws InputError if it is too large to
/// carry.
std::shared_ptr<const Beam> make_beam(const Laser& laser, const Dispersion& mesh,
                                      const ByFace<Face>& faces, const Interval& along);

/// The physical cells; with modes, y and z both span the diameter.
Region region_of(const Grid& grid);

/// Where on its axis a laser is needed: at its face, or all along the box.
Interval reach_of(const Laser& laser, const Dispersion& mesh, const ByFace<Face>& faces);

}  // namespace anechoic::app
