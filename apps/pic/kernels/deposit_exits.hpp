// The pass for particles that coast through a layer at an angle. It is apart from Advance, which so
// keeps its speed and its registers.
#pragma once

#include <anechoic/apps/pic/kernels/sweeps.hpp>
#include <anechoic/pml/oblique_exits.hpp>

namespace anechoic::pic {

/// K and M of each face: six components, one after the other.
template <class Real>
struct ExitArrays {
  pml::ExitFaces<Real> faces;
  Array<Real> first[3][2];
  std::ptrdiff_t volume[3][2];
};

/// Deposits K and M for the coming step, and adds to the sweep's current what its fading lacks.
template <class Real>
void deposit_exits(const ParticleSweep<Real>& sweep, const ExitArrays<Real>& arrays);

}  // namespace anechoic::pic
