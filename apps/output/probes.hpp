// Fields at given points.
#pragma once

#include <anechoic/apps/deck/settings.hpp>
#include <anechoic/core/io/openpmd.hpp>

namespace anechoic::app {

/// x, y, z, and the Cartesian components of each mesh.
std::vector<std::string> probe_columns(const Settings& settings);

/// One row for each point, with NaN for those that the window does not hold. Collective.
std::vector<std::vector<double>> read_probe(const Probe& probe, const std::vector<io::Mesh>& meshes,
                                            const Settings& settings,
                                            const mpi::Communicator& ranks);

}  // namespace anechoic::app
