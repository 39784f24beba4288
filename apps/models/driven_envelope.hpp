#pragma once

#include <anechoic/core/io/openpmd.hpp>
#include <anechoic/envelope/solver.hpp>

namespace anechoic::app {

/// The envelope's model, as the particles that set its χ see it.
template <class Real>
class DrivenEnvelope {
 public:
  virtual ~DrivenEnvelope() = default;

  virtual envelope::Solver<Real>& solver() = 0;
  /// With its lasers and its window.
  virtual void step() = 0;
  virtual io::Mesh susceptibility() = 0;
};

}  // namespace anechoic::app
