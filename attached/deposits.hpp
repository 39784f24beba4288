// The current of particles that have left the host's cells.
#pragma once

#include <anechoic/pml/leaving_charges.hpp>

namespace anechoic::attached {

/// How many points a particle of a box may reach along a face, into the layers of the next box.
inline constexpr int deposit_reach = 3;

/// One particle's share of one component of J at one point.
template <class Real>
struct Share {
  int component;
  Index point;       ///< Index i of a staggered axis means i + ½.
  Real value;        ///< In the unit of the host's J.
  Real velocity[3];  ///< Over c. With modes, (vx, vr).
};

/// For the host's kernels. A particle that leaves coasts on through the layer, and deposits here.
/// It is valid while its layers live.
template <class Real>
struct Deposits {
  /// Adds a share, faded as the layer damps its field. Returns false, and does nothing, for a point
  /// that is not in a layer within reach of this box: the host's own points are the host's to
  /// serve.
  KOKKOS_INLINE_FUNCTION bool add(const Share<Real>& share) const {
    if (interior.contains(share.point)) return false;
    const int c = share.component;
    for (int n = 0; n < count; ++n) {
      if (!boxes[n].contains(share.point)) continue;
      Kokkos::atomic_add(&current[n][c](share.point),
                         unit[c] * share.value * fading(share.point, stagger[c], share.velocity));
      return true;
    }
    return false;
  }

  Box interior;
  int count;
  Box boxes[6];
  Vector<Real> current[6];
  Real unit[3];
  Stagger stagger[3];
  pml::Fading<Real> fading;
};

}  // namespace anechoic::attached
