// A beam that a formula gives point by point.
#pragma once

#include <anechoic/apps/lasers/beam.hpp>

namespace anechoic::app {

class PointBeam : public Beam {
 public:
  Sampler sampler(const BeamComponent& part, const MeshPoints& points) const final;

 protected:
  virtual ComplexVector field(const BeamComponent& part, const Point& x, double time) const = 0;
  virtual Complex potential(const Point& x, double time) const = 0;
  /// The highest azimuthal mode of its Cartesian components about its own axis.
  virtual int highest_mode() const { return 0; }

 private:
  Complex mean_potential(const Point& x, double time) const;
};

}  // namespace anechoic::app
