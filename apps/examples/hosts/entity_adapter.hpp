// Attached layers for the special-relativistic engine of Entity, in flat space. They go on each
// face whose field boundary is "custom". docs/porting.md says where the call belongs.
#pragma once

#include <algorithm>
#include <anechoic/attached/maxwell.hpp>
#include <memory>
#include <optional>
#include <utility>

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

/// A face whose field boundary is custom, periodic, or of another kind that stays Entity's.
inline anechoic::Face entity_face(bool custom, bool periodic, int layer_cells = 10) {
  if (custom) return {anechoic::Boundary::layer, layer_cells};
  return {periodic ? anechoic::Boundary::periodic : anechoic::Boundary::conductor};
}

template <class Real>
class EntityLayers {
 public:
  /// Call it on all ranks wherever Entity applies its field boundaries, with the fields that it
  /// names. describe() is called once, and returns an EntityMesh.
  template <class Fields, class Describe>
  void apply(const Fields& em, bool e, bool b, const Describe& describe) {
    if (!std::exchange(asked_, true)) attach(em, describe());
    if (!*layers_) return;
    if (e && b) return;  // Before the first step.
    if (e) return layers().advance_e();
    layers().advance_b({}, second_half_ ? anechoic::Push::second_half : anechoic::Push::first_half);
    second_half_ = !second_half_;
  }

  /// For checkpoints and the window, after the first apply().
  anechoic::attached::Maxwell<Real>& layers() { return layers_->value(); }

 private:
  template <class Fields>
  void attach(const Fields& em, const EntityMesh& mesh) {
    // Entity has a Grid of its own in the global scope.
    namespace attached = anechoic::attached;
    using anechoic::Geometry;
    const auto has_layer = [](const auto& sides) {
      return sides[0].layer_cells > 0 || sides[1].layer_cells > 0;
    };
    if (std::none_of(mesh.faces.begin(), mesh.faces.end(), has_layer)) return;
    constexpr int dimensions = static_cast<int>(Fields::rank) - 1;
    const anechoic::Grid grid{dimensions == 3 ? Geometry::cartesian_3d : Geometry::cartesian_2d,
                              mesh.cells,
                              {mesh.dx, mesh.dx, mesh.dx}};
    attached::Setup setup{grid, mesh.dt, mesh.faces};
    setup.ranks = mesh.ranks;
    attached::MaxwellOptions options;
    anechoic::Index first{};
    for (int axis = 0; axis < dimensions; ++axis) {
      first[axis] = mesh.own.lo[axis] - mesh.ghosts;
      // Entity stores the components along its mesh's axes per cell.
      options.e.unit[axis] = options.b.unit[axis] = mesh.dx;
    }
    const attached::MaxwellBox<Real> box{mesh.own, attached::components(em, first),
                                         attached::components(em, first, 3)};
    layers_->emplace(setup, std::vector{box}, options);
    // A static adapter outlives Kokkos, and its Views must not.
    Kokkos::push_finalize_hook([kept = std::weak_ptr(layers_)] {
      if (const auto layers = kept.lock()) layers->reset();
    });
  }

  using Layers = std::optional<anechoic::attached::Maxwell<Real>>;
  std::shared_ptr<Layers> layers_ = std::make_shared<Layers>();
  bool asked_ = false;
  bool second_half_ = false;
};

}  // namespace example
