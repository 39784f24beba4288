// Pushers, and the displacement that follows. Nothing branches, so a CPU takes several particles at
// once.
#pragma once

#include <anechoic/apps/pic/kernels/gather.hpp>
#include <cmath>

namespace anechoic::pic {

/// `quiver` is what an envelope adds to γ².
template <class Real>
KOKKOS_FORCEINLINE_FUNCTION Real gamma_of(const Real (&u)[3], Real quiver = 0) {
  return std::sqrt(1 + quiver + u[0] * u[0] + u[1] * u[1] + u[2] * u[2]);
}

/// Boris's pusher takes u = γv from half a step before the fields to half a step after them. `kick`
/// is q Δt/2m. `change` gets the sum of what was added to u, without the rounding of u itself.
template <class Real>
KOKKOS_FORCEINLINE_FUNCTION void boris(Real (&u)[3], Real (&change)[3],
                                       const GatheredFields<Real>& f, Real kick, Real quiver) {
  Real t[3];
  Real halfway[3];
  ANECHOIC_UNROLL
  for (int c = 0; c < 3; ++c) u[c] += kick * f.value[c];
  const Real rotation = kick / gamma_of(u, quiver);
  ANECHOIC_UNROLL
  for (int c = 0; c < 3; ++c) t[c] = rotation * f.value[3 + c];
  const Real s = 2 / (1 + t[0] * t[0] + t[1] * t[1] + t[2] * t[2]);
  ANECHOIC_UNROLL
  for (int c = 0; c < 3; ++c)
    halfway[c] = u[c] + (u[(c + 1) % 3] * t[(c + 2) % 3] - u[(c + 2) % 3] * t[(c + 1) % 3]);
  ANECHOIC_UNROLL
  for (int c = 0; c < 3; ++c) {
    const Real second_part =
        s * (halfway[(c + 1) % 3] * t[(c + 2) % 3] - halfway[(c + 2) % 3] * t[(c + 1) % 3]) +
        kick * f.value[c];
    u[c] += second_part;
    change[c] = second_part + kick * f.value[c];
  }
}

/// The pushers of Vay (2008) and of Higuera and Cary (2017), for which E and v × B cancel exactly
/// where they should. Both take an implicit half step, and an explicit one: Vay's before it, for
/// `explicit_first` = 1, and Higuera and Cary's after it, for 0.
template <class Real>
KOKKOS_FORCEINLINE_FUNCTION void vay_or_higuera_cary(Real (&u)[3], Real (&change)[3],
                                                     const GatheredFields<Real>& f, Real kick,
                                                     Real quiver, Real explicit_first) {
  const Real tau[3] = {kick * f.value[3], kick * f.value[4], kick * f.value[5]};
  const auto cross_tau = [&](const Real(&v)[3], int c) {
    return v[(c + 1) % 3] * tau[(c + 2) % 3] - v[(c + 2) % 3] * tau[(c + 1) % 3];
  };
  const auto dot = [](const Real(&a)[3], const Real(&b)[3]) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
  };
  const Real before = 1 / gamma_of(u, quiver);
  Real start[3];
  ANECHOIC_UNROLL
  for (int c = 0; c < 3; ++c) {
    change[c] = kick * f.value[c] + explicit_first * (kick * f.value[c] + before * cross_tau(u, c));
    start[c] = u[c] + change[c];
  }

  // end = start + end × τ/γ, whose own γ solves a quadratic in γ².
  const Real tau_squared = dot(tau, tau);
  const Real along = dot(start, tau);
  const Real half = (1 + quiver + dot(start, start) - tau_squared) / 2;
  const Real after =
      1 / std::sqrt(half + std::sqrt(half * half + (1 + quiver) * tau_squared + along * along));
  const Real share = after / (1 + after * after * tau_squared);
  Real end[3];
  ANECHOIC_UNROLL
  for (int c = 0; c < 3; ++c) {
    const Real turned =
        share * (cross_tau(start, c) + after * (along * tau[c] - tau_squared * start[c]));
    end[c] = start[c] + turned;
    change[c] += turned;
  }
  ANECHOIC_UNROLL
  for (int c = 0; c < 3; ++c) {
    const Real last = (1 - explicit_first) * (kick * f.value[c] + after * cross_tau(end, c));
    u[c] = end[c] + last;
    change[c] += last;
  }
}

/// Takes (r, θ) components to (y, z); with the sine's sign reversed, back.
template <class Real>
KOKKOS_FORCEINLINE_FUNCTION void rotate(Real& a, Real& b, Real cos, Real sin) {
  const Real first = cos * a - sin * b;
  b = sin * a + cos * b;
  a = first;
}

/// How far a particle moves in one step.
template <class Real>
struct Displacement {
  Real along[3];  ///< In cells. Except in 3D, the third is Segment::sideways.
  /// With modes, the new direction from the axis. The gap before it lets GCC vectorise the pair by
  /// itself, which decides how it rounds.
  alignas(4 * sizeof(Real)) Phasor<Real> azimuth;
};

/// `cells_a_step` is Δt over the cell's size, and `radius` is in cells.
template <Geometry Geom, class Real>
KOKKOS_FORCEINLINE_FUNCTION Displacement<Real> displacement_of(const Real (&u)[3], Real quiver,
                                                               const Real (&cells_a_step)[3],
                                                               [[maybe_unused]] Real radius,
                                                               const Phasor<Real>& azimuth) {
  const Real inverse_gamma = 1 / gamma_of(u, quiver);
  Displacement<Real> displacement{{}, azimuth};
  ANECHOIC_UNROLL
  for (int c = 0; c < 3; ++c) displacement.along[c] = u[c] * inverse_gamma * cells_a_step[c];
  if constexpr (Geom == Geometry::azimuthal_modes) {
    Real outwards = displacement.along[1];
    Real round = displacement.along[2];
    rotate(outwards, round, azimuth.cos, -azimuth.sin);
    // The small number gives a particle on the axis a direction.
    const Real ahead = radius + outwards + Real(1e-18);
    const Real reached = std::sqrt(ahead * ahead + round * round);
    // Not as a difference of radii, which would lose the precision of a far particle.
    displacement.along[1] = (outwards * (radius + ahead) + round * round) / (radius + reached);
    displacement.along[2] = round / reached;
    const Phasor<Real> next = azimuth * Phasor<Real>{ahead / reached, displacement.along[2]};
    const Real to_unit = Real(1.5) - Real(0.5) * (next.cos * next.cos + next.sin * next.sin);
    displacement.azimuth = {to_unit * next.cos, to_unit * next.sin};
  }
  return displacement;
}

}  // namespace anechoic::pic
