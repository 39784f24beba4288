// The finite differences of a solver. Fields, halos, the schedule, the time step and the lasers all
// ask the Stencil of their Domain, and assume nothing of their own.
#pragma once

#include <anechoic/core/grid.hpp>
#include <cmath>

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

/// Yee's second-order differences.
class Stencil {
 public:
  /// What the push of E or of B reads of the other field.
  Reach reach(FieldKind pushed) const;
  /// The ghost points that E and B need beyond each face of a box.
  Width ghosts() const;

  /// The longest stable step, in a plasma of up to `density` critical densities.
  double time_step_limit(const Grid& grid, double density = 0) const;
  /// The highest density in which a step is stable.
  double density_limit(const Grid& grid, double dt) const;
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
  /// The size of k along an axis, given ω and its other parts; NaN if no such wave travels.
  double wavenumber(int axis, double frequency, const Wavevector& k) const;

 private:
  double term(int axis, const Wavevector& k) const;

  Grid grid_;
  double dt_;
};

}  // namespace anechoic
