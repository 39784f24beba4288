// What a particle code needs to couple its particles to the envelope (Terzani and Londrillo, 2019).
// With ρ = q/m, Φ = |Ã|²/2, and u averaged over a cycle of the light:
//   γ² = 1 + u² + ρ²Φ     du/dt = ρ (E + u × B/γ) − ρ² ∇Φ/2γ     dx/dt = u/γ     χ = Σ q² n/mγ
#pragma once

#include <anechoic/envelope/solver.hpp>
#include <cmath>

namespace anechoic::envelope {

/// The light at one particle, for the host's pusher. The particle's position is at step n, and its
/// momentum half a step earlier. Nothing here branches.
template <class Real>
struct Ponderomotive {
  Real potential;    ///< Φ at step n.
  Real gradient[3];  ///< ∇Φ at step n, along the axes of the momentum.
  Real ratio;        ///< ρ
  Real half_step;    ///< Δt/2

  /// What the quiver adds to γ².
  KOKKOS_FORCEINLINE_FUNCTION Real quiver() const { return added_by(potential); }

  /// γ at step n, from half a kick. It divides χ, and enters the two calls below.
  KOKKOS_FORCEINLINE_FUNCTION Real gamma(const Real (&u)[3], const Real* electric) const {
    const Real earlier = std::sqrt(1 + quiver() + u[0] * u[0] + u[1] * u[1] + u[2] * u[2]);
    const auto squared = [&](int c) {
      const Real kicked = u[c] + ratio * half_step * (electric[c] + as_field(c, earlier));
      return kicked * kicked;
    };
    return std::sqrt(1 + quiver() + squared(0) + squared(1) + squared(2));
  }

  /// The ponderomotive force, as what to add to a component of E before an ordinary push.
  KOKKOS_FORCEINLINE_FUNCTION Real as_field(int c, Real gamma) const {
    return -ratio / (2 * gamma) * gradient[c];
  }

  /// What the quiver adds to γ² halfway along the move. `u` is the new momentum, and `later` is Φ
  /// at the old position half a step on, which may be extrapolated: (3Φⁿ − Φⁿ⁻¹)/2.
  KOKKOS_FORCEINLINE_FUNCTION Real quiver_on_the_way(const Real (&u)[3], Real gamma,
                                                     Real later) const {
    return added_by(later + half_step / gamma *
                                (u[0] * gradient[0] + u[1] * gradient[1] + u[2] * gradient[2]));
  }

 private:
  /// An extrapolated Φ may dip below 0.
  KOKKOS_FORCEINLINE_FUNCTION Real added_by(Real value) const {
    return ratio * ratio * (value > 0 ? value : 0);
  }
};

/// Sets the solver's χ from the host's, which covers this rank's physical nodes, those on the faces
/// included. Each layer takes the values of its face, so the plasma has no edge to reflect from.
/// Throws std::invalid_argument if this rank holds a part of a layer without its face.
template <class Real>
void set_susceptibility(const Execution& execution, Solver<Real>& solver,
                        const Array<Real>& on_nodes);

}  // namespace anechoic::envelope
