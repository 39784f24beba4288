// How much of a laser gets into the box, by its flux in vacuum.
#pragma once

#include <anechoic/apps/lasers/beam.hpp>

namespace anechoic::app {

/// Shares of the energy.
struct Intake {
  double outside = 0;  ///< It passes the box by, or lies outside it when placed.
  double early = 0;    ///< It would have come in before t = 0.
  double late = 0;

  ByFace<bool> faces{};  ///< Those that have to inject it.
  double ends_at = 0;
  double gone_at = 0;
};

/// For injection from t = 0 to `until`.
Intake reckon_intake(const Laser& laser, const Grid& grid, const ByFace<Face>& faces, double until);

}  // namespace anechoic::app
