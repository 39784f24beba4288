// The finite differences of a solver. Fields, halos, the schedule, the time step and the lasers all
// ask the Stencil of their Domain, and assume nothing of their own.
#pragma once

#include <anechoic/core/grid.hpp>
#include <cmath>
#include <utility>

namespace anechoic {

/// A number of indices along each axis.
class Width {
 public:
  /// The same along all axes; `true` stands for 1.
  constexpr Width(int all = 0) : along_{all, all, all} {}
  /// Each axis its own.
  constexpr Width(int x, int y, int z) : along_{x, y, z} {}
  /// The number along one axis, to change.
  constexpr int& operator[](int axis) { return along_[axis]; }
  /// The number along one axis.
  constexpr int operator[](int axis) const { return along_[axis]; }
  /// Whether any axis has some.
  constexpr operator bool() const { return along_[0] > 0 || along_[1] > 0 || along_[2] > 0; }

 private:
  Index along_;
};

/// How far from its own point a pass reads the results of earlier passes.
struct Reach {
  Width below{};
  Width above{};
  bool corners = false;  ///< Whether it also reads diagonal neighbours.

  /// The reach on the `low` or the `high` side.
  constexpr const Width& operator[](int side) const { return side == 0 ? below : above; }
};

/// What a centred difference over `spacing` makes of a wavenumber or a frequency.
inline double centred_difference(double k, double spacing) {
  return 2 / spacing * std::sin(k * spacing / 2);
}

/// How Faraday's law takes the derivative along each axis a, with b and c the other two:
///   δa (1 + d Δx² δx² + βab Δb² δb² + βac Δc² δc² + γa Δb² δb² Δc² δc²)
/// The term with d is for a = x alone. All zero is Yee's stencil.
struct StencilCoefficients {
  double along_x = 0;                             ///< d
  std::array<std::array<double, 3>, 3> across{};  ///< βab, indexed [a][b]
  std::array<double, 3> diagonal{};               ///< γa

  /// The bracket for one axis, on a wave with these sin²(kΔ/2) along the three.
  double factor(int axis, const std::array<double, 3>& sines) const;
};

/// Ampère's law is Yee's in all stencils, so a charge-conserving deposit keeps Gauss's law.
class Stencil {
 public:
  enum Kind {
    yee,   ///< For the envelope, the centred differences.
    ndfx,  ///< No dispersion along x: derivatives across x act on an average along it.
    ckc,   ///< Cole, Karkkainen and Cowan: no dispersion along the axis of the smallest cells.
    lehe,  ///< Light along x is slightly faster than c, so a beam emits no Cherenkov waves.
    custom
  };

  /// One of the named stencils. `ckc` and `lehe` are for Maxwell's equations in 2D and 3D.
  Stencil(Kind kind = yee) : kind_(kind) {}
  /// A host's own, for Maxwell's equations in 2D and 3D.
  explicit Stencil(const StencilCoefficients& coefficients) : kind_(custom), given_(coefficients) {}

  /// Which stencil it is.
  Kind kind() const { return kind_; }
  /// Its name in decks and messages.
  const char* name() const;
  /// Its coefficients on a grid. Only Lehe's depend on the time step.
  StencilCoefficients coefficients(const Grid& grid, double dt) const;
  /// Whether Faraday's law reads E beyond a face across this axis.
  bool reads_beyond_faces(int axis) const { return reach(FieldKind::magnetic).below[axis] > 0; }

  /// What the push of E or of B reads of the other field.
  Reach reach(FieldKind pushed) const;
  /// The ghost points that E and B need beyond each face of a box.
  Width ghosts() const;

  /// The longest stable step, in a plasma of up to `density` critical densities. Throws
  /// std::invalid_argument if no step is stable.
  double time_step_limit(const Grid& grid, double density = 0) const;
  /// The highest density in which a step is stable.
  double density_limit(const Grid& grid, double dt) const;
  /// How much of the average along x a layer may stretch: 1, which matches it, unless the cells are
  /// so narrow that some waves run backwards along x and would grow. Negative if they grow anyway.
  double stretched_share(const Grid& grid, double dt) const;

 private:
  Kind kind_;
  StencilCoefficients given_;
};

/// How a stencil carries a plane wave in vacuum: centred_difference(ω, dt)² = squared(k). With
/// modes, k is (kx, kr, 0). Along z in 2D the derivative is exact.
class DispersionRelation {
 public:
  using Wavevector = std::array<double, 3>;

  /// For a solver with this stencil, grid and time step.
  DispersionRelation(const Stencil& stencil, const Grid& grid, double dt);

  /// What stands for k² on the mesh.
  double squared(const Wavevector& k) const;
  /// Half the derivative of squared() along an axis.
  double half_slope(int axis, const Wavevector& k) const;
  /// What Faraday's difference along an axis makes of k, over what Ampère's does.
  double factor(int axis, const Wavevector& k) const;
  /// The derivative of squared() by the square of a small wavenumber along an axis, which sets how
  /// fast a beam spreads along it.
  double spreading(int axis, const Wavevector& k) const { return growth(axis, k).first; }
  /// The size of k along an axis, given ω and its other parts; NaN if no such wave travels.
  double wavenumber(int axis, double frequency, Wavevector k) const;

 private:
  double term(int axis, const Wavevector& k) const;
  /// With u = sin²(kΔ/2) along an axis, squared(k) grows by (4/Δ²)(b u + c u²). Returns b and c.
  std::pair<double, double> growth(int axis, Wavevector k) const;

  StencilCoefficients coefficients_;
  bool plain_;  ///< Yee's stencil needs none of the factors.
  Grid grid_;
  double dt_;
};

}  // namespace anechoic
