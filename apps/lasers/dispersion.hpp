// How a solver's mesh carries a plane wave. A beam built on this meets the mesh's equations, so
// next to nothing leaks backwards.
#pragma once

#include <anechoic/apps/lasers/laser.hpp>

namespace anechoic::app {

struct MeshWave {
  double index;            ///< k/ω
  Point direction;         ///< Of the differences of the phase; E and B are at right angles to it.
  double diffraction = 1;  ///< How much faster than in vacuum a beam spreads.
};

/// With modes, axes 1 and 2 of a wavevector are y and z.
class Dispersion {
 public:
  enum class Of { vacuum, maxwell, envelope };

  Dispersion(Of equation, const Grid& grid, double dt)
      : equation_(equation), grid_(grid), dt_(dt) {}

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

 private:
  /// What stands for k² or ω², along axis 3 for time.
  double square(int axis, double k) const;
  double half_slope(int axis, double k) const;
  double spacing(int axis) const { return axis == 3 ? dt_ : grid_.cell_size[axis]; }
  bool exact(int axis) const;
  bool shifted(int axis) const { return equation_ == Of::envelope && (axis == 0 || axis == 3); }
  Point folded(const Point& k) const;
  template <class Function>
  Point by_axis(const Point& k, const Function& function) const;

  Of equation_;
  Grid grid_;
  double dt_;
};

}  // namespace anechoic::app
