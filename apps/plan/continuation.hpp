// The fluid that goes on with a plasma of particles into the layers.
#pragma once

#include <anechoic/apps/plan/settings.hpp>
#include <anechoic/core/mpi/communicator.hpp>
#include <anechoic/pml/plasma.hpp>

namespace anechoic::app {

/// Its density at a point of a component of E, given where the formulas are taken for it: what the
/// particles' shapes leave unfilled there. Empty if no species is continued.
std::function<double(const Index&, const Formula::Arguments&)> continuation(
    const Settings& settings, Stagger stagger);

/// pml::spreads of the deck's plasma, with the window at a shift. Collective.
ByFace<double> plasma_spreads(const Settings& settings, const Domain& domain, pml::Spread over,
                              std::int64_t shift, int ahead, const mpi::Communicator& ranks);

}  // namespace anechoic::app
