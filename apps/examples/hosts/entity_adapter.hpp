// Attached layers for the special-relativistic engine of Entity, in flat space. They go on each
// face whose field boundary is "custom". docs/porting.md says where the call belongs.
#pragma once

#include <anechoic/attached/maxwell.hpp>

namespace example {

/// What Entity knows of its mesh, in our terms.
struct EntityMesh {
  anechoic::Index cells{1, 1, 1};    ///< Of the whole grid.
  anechoic::Box own{{}, {1, 1, 1}};  ///< This rank's cells.
  int ghosts = 2;
  double dx = 1;
  double dt = 0;  ///< With the correction that the field solver applies.
  anechoic::ByFace<anechoic::Face> faces{};
  anechoic::Partition ranks{};
};

template <class Real>
class EntityLayers {
 public:
  /// Call it on all ranks wherever Entity applies its field boundaries, with the fields that it
  /// names. describe() is called once, and returns an EntityMesh.
  template <class Fields, class Describe>
  void apply(const Fields& em, bool e, bool b, const Describe& describe) {
    if (!layers_) attach(em, describe());
    if (e && b) return;  // Before the first step.
    if (e) return layers_->advance_e();
    layers_->advance_b({}, second_half_ ? anechoic::Push::second_half : anechoic::Push::first_half);
    second_half_ = !second_half_;
  }

  /// For checkpoints and the window, after the first apply().
  anechoic::attached::Maxwell<Real>& layers() { return *layers_; }

 private:
  template <class Fields>
  void attach(const Fields& em, const EntityMesh& mesh) {
    using namespace anechoic;
    constexpr int dimensions = static_cast<int>(Fields::rank) - 1;
    const Grid grid{dimensions == 3 ? Geometry::cartesian_3d : Geometry::cartesian_2d,
                    mesh.cells,
                    {mesh.dx, mesh.dx, mesh.dx}};
    attached::Setup setup{grid, mesh.dt, mesh.faces};
    setup.ranks = mesh.ranks;
    attached::MaxwellOptions options;
    Index first{};
    for (int axis = 0; axis < dimensions; ++axis) {
      first[axis] = mesh.own.lo[axis] - mesh.ghosts;
      // Entity stores the components along its mesh's axes per cell.
      options.e.unit[axis] = options.b.unit[axis] = mesh.dx;
    }
    const attached::MaxwellBox<Real> box{mesh.own, attached::components(em, first),
                                         attached::components(em, first, 3)};
    layers_ = std::make_shared<attached::Maxwell<Real>>(setup, std::vector{box}, options);
  }

  std::shared_ptr<anechoic::attached::Maxwell<Real>> layers_;
  bool second_half_ = false;
};

}  // namespace example
