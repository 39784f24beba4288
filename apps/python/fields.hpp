// A simulation's fields by name.
#pragma once

#include <anechoic/apps/python/values.hpp>
#include <anechoic/apps/run/simulation.hpp>

namespace anechoic::python {

std::vector<std::string> field_names(const app::Settings& settings);

/// A field on all physical cells, on every rank. Collective.
Values copy_field(const app::Simulation& simulation, const std::string& name);

/// This rank's physical cells in the solver's own memory. The caller sets the owner.
Values view_field(const app::Simulation& simulation, const std::string& name);
/// This rank's physical cells, copied to the host.
Values read_field(const app::Simulation& simulation, const std::string& name);
/// Sets this rank's physical cells, from values in the order (x, y, z) or (x, r, plane).
void write_field(const app::Simulation& simulation, const std::string& name,
                 const std::vector<double>& values);

}  // namespace anechoic::python
