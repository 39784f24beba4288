// The fluid that goes on with a plasma of particles into the layers.
#pragma once

#include <anechoic/apps/deck/settings.hpp>

namespace anechoic::app {

/// Its density at a point of a component of E, given where the formulas are taken for it: what the
/// particles' shapes leave unfilled there. Empty if no species is continued.
std::function<double(const Index&, const Expression::Arguments&)> continuation(
    const Settings& settings, Stagger stagger);

}  // namespace anechoic::app
