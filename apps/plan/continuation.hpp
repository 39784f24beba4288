// The fluid that goes on with a plasma of particles into the layers.
#pragma once

#include <anechoic/apps/plan/settings.hpp>
#include <anechoic/pml/plasma.hpp>

namespace anechoic::app {

/// Its density at a point of a component of E, given where the formulas are taken for it: what the
/// particles' shapes leave unfilled there. Empty if no species is continued.
std::function<double(const Index&, const Formula::Arguments&)> continuation(
    const Settings& settings, Stagger stagger);

/// The range of the deck's plasma density on any box, with the window `shift` cells along.
pml::RangeOnBox plasma_range(const Settings& settings, const Domain& domain, std::int64_t shift);

}  // namespace anechoic::app
