// What a particle code needs from the envelope.
#pragma once

#include <anechoic/envelope/solver.hpp>

namespace anechoic::envelope {

namespace detail {
struct DerivedRows;
}

/// Point values for use inside the host's kernels. It is valid until the solver's next step.
template <class Real>
class Derived {
 public:
  /// Gradients need solver.refresh_ghosts() first.
  explicit Derived(Solver<Real>& solver)
      : now_(solver.current().array()),
        before_(solver.previous().array()),
        inverse_dt_(static_cast<Real>(1 / solver.dt())),
        dimensions_(solver.domain().grid().dimensions()),
        cylindrical_(solver.domain().grid().cylindrical()) {
    for (int axis = 0; axis < 3; ++axis) {
      inverse_size_[axis] = static_cast<Real>(1 / solver.domain().grid().cell_size[axis]);
    }
  }

  /// |Ã| at the current step.
  KOKKOS_FORCEINLINE_FUNCTION Real modulus(const Index& p) const { return Kokkos::abs(now_(p)); }

  /// The envelope of E, −(∂t − iω0) Ã, half a step before the current one.
  KOKKOS_FORCEINLINE_FUNCTION Complex<Real> electric(const Index& p) const {
    return inverse_dt_ * (before_(p) - now_(p)) + Real{0.5} * times_i(before_(p) + now_(p));
  }

  /// The ponderomotive potential Φ = |Ã|²/2, so that γ² = 1 + p² + Φ.
  KOKKOS_FORCEINLINE_FUNCTION Real potential(const Index& p) const {
    return squared_modulus(now_(p)) / 2;
  }

  /// One component of ∇Φ, centred on the node.
  KOKKOS_FORCEINLINE_FUNCTION Real gradient(int axis, const Index& p) const {
    if (axis >= dimensions_ || (cylindrical_ && axis == 1 && p[1] == 0)) return 0;
    return (potential(p.moved(axis, 1)) - potential(p.moved(axis, -1))) * inverse_size_[axis] / 2;
  }

  /// ω0 times the wave action, which a closed box conserves for any real χ. It is |Ã|²/2 for a
  /// slowly changing envelope, and is taken half a step before the current one.
  KOKKOS_FORCEINLINE_FUNCTION double energy_density(const Index& p) const {
    const auto product = Complex<double>(now_(p)) * Kokkos::conj(Complex<double>(before_(p)));
    return (product.real() - product.imag() * inverse_dt_) / 2;
  }

 private:
  friend struct detail::DerivedRows;

  ComplexArray<Real> now_;
  ComplexArray<Real> before_;
  Real inverse_dt_;
  Real inverse_size_[3]{};
  int dimensions_;
  bool cylindrical_;
};

/// Over one rank's physical cells.
struct Totals {
  double energy = 0;
  double peak = 0;           ///< Of |Ã|.
  double peak_electric = 0;  ///< Of |Ẽ|.
};

/// Sums this rank's part, and waits for the device.
template <class Real>
Totals measure(const Execution& execution, Solver<Real>& solver);

enum class Derivation {
  modulus,
  electric_re,
  electric_im,
  potential,
  gradient_x,
  gradient_y,
  gradient_z
};

/// Writes one derived field into a host's array, on a part of this rank's box.
template <class Real>
void derive(const Execution& execution, Solver<Real>& solver, Derivation what, const Box& box,
            const Array<Real>& out);

}  // namespace anechoic::envelope
