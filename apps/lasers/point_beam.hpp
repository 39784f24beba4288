// A beam that a formula gives point by point.
#pragma once

#include <anechoic/apps/lasers/beam.hpp>

namespace anechoic::app {

class PointBeam : public Beam {
 public:
  Sampler sampler(const BeamPart& part, const Lattice& lattice) const final;

 protected:
  virtual VectorSignal field(const BeamPart& part, const Point& x, double time) const = 0;
  virtual Signal potential(const Point& x, double time) const = 0;
  /// The highest azimuthal mode of its Cartesian components about its own axis.
  virtual int highest_mode() const { return 0; }

 private:
  Signal field_in_plane(const BeamPart& part, const Point& x, int plane, double time) const;
  Signal mean_potential(const Point& x, double time) const;
};

}  // namespace anechoic::app
