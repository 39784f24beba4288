// How much of a laser gets into the box, by its flux in vacuum.
#pragma once

#include <anechoic/apps/lasers/beam.hpp>

namespace anechoic::app {

/// The shares of a laser's energy that are lost, and the faces and times that inject the rest.
struct InjectedFraction {
  double outside = 0;  ///< It passes the box by, or lies outside it when placed.
  double early = 0;    ///< It would have come in before t = 0.
  double late = 0;     ///< It would come in after the injection has ended.

  ByFace<bool> faces{};  ///< Those that have to inject it.
  double ends_at = 0;    ///< As in Laser.
  double gone_at = 0;    ///< As in Laser.
};

/// For injection from t = 0 to `until`.
InjectedFraction injected_fraction(const Laser& laser, const Grid& grid, const ByFace<Face>& faces,
                                   double until);

}  // namespace anechoic::app
