// Static fields, given by formulas of position, that act on the particles alone.
#pragma once

#include <anechoic/apps/pic/storage/particle_mesh.hpp>

namespace anechoic::pic {

/// The values lie on the points of the particles' mesh. Their planes along x form a ring, in which
/// a window's new plane replaces the one that it has left.
template <class Real>
class AppliedFields {
 public:
  explicit AppliedFields(const ParticleMesh<Real>& fields);

  /// Adds the fields to the mesh, ghosts included.
  void add();

 private:
  /// The six components on a plane of the laboratory.
  std::vector<Real> evaluate(std::int64_t plane) const;
  int slot_of_plane(std::int64_t plane) const;

  const ParticleMesh<Real>& fields_;
  const Context& context_;
  Box box_;     ///< The points that particles can reach. With modes, those of mode 0.
  int planes_;  ///< 1 if no formula depends on x.
  kernels::Buffer<Real> values_;
  std::optional<std::int64_t>
      filled_up_to_;  ///< The first plane of the laboratory that is not held.
};

}  // namespace anechoic::pic
