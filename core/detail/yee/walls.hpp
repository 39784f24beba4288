// Conducting and Silver-Müller walls.
#pragma once

#include <anechoic/core/maxwell.hpp>

namespace anechoic::detail {

/// Adds a term for each such face of the solver's domain. Buneman's wall builds on Silver-Müller's.
template <class Real>
void add_walls(Maxwell<Real>& solver);

}  // namespace anechoic::detail
