// The exact reflection of a discrete layer, one frequency and one angle at a time.
#pragma once

#include <anechoic/core/stencil.hpp>
#include <anechoic/pml/profile.hpp>
#include <functional>
#include <vector>

namespace anechoic::pml {

/// What a stencil other than Yee's adds to the waves at a face, with a its normal and b along it.
struct FaceStencil {
  double along = 0;  ///< d, if the normal is x.
  double mixed = 0;  ///< βba + βab Δb²/Δa²
};

struct Layer {
  int cells;
  double cell_size;  ///< Along the normal.
  double dt;
  FaceStencil stencil{};
};

/// The layer of so many cells on a face across an axis, for Maxwell's equations with a stencil.
Layer layer_across(int axis, int cells, const Grid& grid, double dt, const Stencil& stencil);

struct Wave {
  double frequency;
  double angle;  ///< From the normal, in radians.
};

/// The amplitude that a layer with a given profile reflects, for each of a fixed list of waves.
/// It is NaN for a wave that the mesh cannot carry.
using Echo = std::function<std::vector<double>(const Profile&)>;

/// A flat layer for Maxwell's equations. Both polarisations reflect alike. What ckc and lehe
/// add on a face across y or z, where their layers are not quite matched, is left out.
Echo plane_echo(const Layer& layer, std::vector<Wave> waves);

}  // namespace anechoic::pml
