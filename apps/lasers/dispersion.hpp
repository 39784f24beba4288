// How a solver's mesh carries a plane wave. A beam built on this meets the mesh's equations, so
// next to nothing leaks backwards.
#pragma once

#include <anechoic/apps/lasers/laser.hpp>
#include <anechoic/envelope/scheme.hpp>
#include <anechoic/pml/gaussian_field.hpp>

namespace anechoic::app {

using pml::MeshWave;

/// With modes, axes 1 and 2 of a wavevector are y and z.
class Dispersion {
 public:
  enum class Of { vacuum, maxwell, envelope };

  Dispersion(Of equation, const Grid& grid, double dt, const Stencil& stencil = {});

  Of equation() const { return equation_; }
  const Grid& grid() const { return grid_; }

  /// None if the mesh is too coarse for it.
  std::optional<MeshWave> carrier(const Laser& laser) const;

  /// Fills in the part of k along the laser's axis; none if no such wave travels.
  std::optional<Point> completed(const Laser& laser, double frequency, Point k) const;

  Point group_velocity(double frequency, const Point& k) const;
  /// What Yee's differences make of a wavevector, and of a frequency.
  Point differences(const Point& k) const;
  double difference_in_time(double frequency) const;
  /// The B of a wave, from the B that it would have with Yee's stencil and the same E.
  ComplexVector magnetic(const Point& k, const ComplexVector& on_yee_mesh) const;

 private:
  /// What stands for k² on the mesh, and for ω².
  double squared(const Point& k) const;
  double squared(double frequency) const;
  /// Half the derivative of squared(frequency).
  double half_slope(double frequency) const;

  /// The factor of the envelope's ∇⊥², which is 1 without ndfx.
  double filtered(double kx) const;
  bool exact(int axis) const;
  bool without_carrier(int axis) const { return equation_ == Of::envelope && axis == 0; }
  Point folded(const Point& k) const;
  template <class Function>
  Point by_axis(const Point& k, const Function& function) const;

  Of equation_;
  Grid grid_;
  double dt_;
  bool wide_;                    ///< Whether the stencil is other than Yee's.
  DispersionRelation relation_;  ///< For the envelope it is Yee's, and serves across x.
  envelope::Filter filter_;
};

}  // namespace anechoic::app
