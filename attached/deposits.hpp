// The current of particles that have left the host's cells.
#pragma once

#include <anechoic/pml/oblique_exits.hpp>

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
    const int slab = slab_of(share.point);
    if (slab == count) return false;
    const Real whole = unit[c] * share.value;
    Real faded = whole * fading(share.point, stagger[c], share.velocity);
    if (exits.axes != 0) {
      const auto add_source = [&](int /*axis*/, FieldKind kind, int a, const Index& p, Real value) {
        const int n = slab_of(p);
        if (n == count) return;
        Array<Real> source = current[n][a];
        source.offset += (kind == FieldKind::electric ? 1 : 2) * vector_size[n];
        Kokkos::atomic_add(&source(p), value);
      };
      faded += pml::Exit<Real, 1>(exits, share.point, share.velocity)
                   .spread(c, share.point, whole, add_source);
    }
    Kokkos::atomic_add(&current[slab][c](share.point), faded);
    return true;
  }

  /// The first of `boxes` that holds a point, or `count`.
  KOKKOS_INLINE_FUNCTION int slab_of(const Index& p) const {
    int n = 0;
    while (n < count && !boxes[n].contains(p)) ++n;
    return n;
  }

  Box interior;
  int count;
  Box boxes[6];
  Vector<Real> current[6];
  Real unit[3];
  Stagger stagger[3];
  pml::Fading<Real> fading;
  pml::ExitFaces<Real> exits;     ///< It has no axes without MaxwellOptions::oblique_exits.
  std::ptrdiff_t vector_size[6];  ///< With that option, K and M follow each current in memory.
};

}  // namespace anechoic::attached
