#include <sys/resource.h>

#include <algorithm>
#include <anechoic/apps/pic/storage/particle.hpp>
#include <anechoic/apps/plan/footprint.hpp>
#include <anechoic/apps/support/devices.hpp>
#include <anechoic/apps/support/format.hpp>
#include <anechoic/apps/support/input_error.hpp>
#include <anechoic/apps/support/memory.hpp>
#include <anechoic/apps/support/warnings.hpp>
#include <anechoic/core/detail/memory/storage.hpp>

namespace anechoic::app {
namespace {

/// Counts points in doubles, since a mistyped grid can overflow any integer.
class PointCount {
 public:
  PointCount(const Grid& grid, const ByFace<Face>& faces) {
    for (int axis = 0; axis < 3; ++axis) {
      layers_[axis] = faces[axis][low].layer_cells + faces[axis][high].layer_cells;
      all_[axis] = grid.box().extent(axis) + layers_[axis] + (axis < grid.dimensions() ? 2 : 0);
    }
  }

  /// The points that lie in a layer of each of the given axes.
  double in_layers(Axes axes) const {
    double count = 1;
    for (int axis = 0; axis < 3; ++axis) count *= has(axes, axis) ? layers_[axis] : all_[axis];
    return count;
  }
  double all() const { return in_layers(0); }

 private:
  std::array<double, 3> layers_{};
  std::array<double, 3> all_{};
};

double maxwell_values(const Settings& settings, const LayerPlan& layers) {
  const PointCount points(settings.grid, planned_faces(settings, layers, SolverKind::maxwell));
  double values = 6 * points.all();
  // The sparse matrix and the vectors of the Poisson solve, and their copies on the host.
  const auto own_field = [](const pic::SpeciesSettings& one) { return one.own_field; };
  if (settings.maxwell->clean_divergence ||
      std::any_of(settings.species.begin(), settings.species.end(), own_field))
    values += (settings.single_precision ? 64 : 32) * points.all();
  const bool fluid = settings.plasma || !settings.particles.continued.zero();
  // The particles' copy of E and B, their J and ρ, Gauss's residual and the bins.
  if (!settings.species.empty())
    values += (11 + 0.5 * static_cast<double>(settings.species.size())) * points.all();
  if (std::any_of(settings.applied.begin(), settings.applied.end(),
                  [](const Formula& one) { return one.uses(0); }))
    values += 6 * points.all();
  // The ponderomotive potential Φ at two times, |Ẽ|² and χ.
  if (settings.ponderomotive()) values += 4 * points.all();
  if (fluid)
    values += 3 * points.all() *
              (1 + 1.0 / (settings.grid.cylindrical() ? settings.grid.box().extent(2) : 1));
  const bool alpha =
      settings.maxwell->layers.alpha.value_or(0) > 0 || has_alpha(layers, SolverKind::maxwell);
  // A layer's polarization P, and with α > 0 the slow parts of the two tangential components of E
  // and B.
  const double more = (fluid ? 3 : 0) + (alpha ? 4 : 0);
  for (int axis = 0; axis < 3; ++axis) values += more * points.in_layers(only(axis));
  // The sources of oblique exits and their sums, and the few more planes that the deposits take.
  for (int axis = settings.window ? 1 : 0; axis < 3 && !settings.species.empty(); ++axis)
    values += 20 * points.in_layers(only(axis));
  // The poles that stretch a stencil's average along x.
  if (settings.maxwell->stencil.kind() != Stencil::yee) values += 13 * points.in_layers(only(0));
  if (settings.grid.cylindrical()) {
    return values + 2 * (points.in_layers(only(0)) + 3 * points.in_layers(only(1)));
  }
  for (int a = 0; a < 3; ++a) {
    values += 2 * (points.in_layers(only(a)) + points.in_layers(all_axes & ~only(a)));
  }
  return values;
}

double envelope_values(const Settings& settings, const LayerPlan& layers) {
  Grid grid = settings.grid;
  grid.modes = 1;
  const PointCount points(grid, planned_faces(settings, layers, SolverKind::envelope));
  double values = (settings.plasma ? 6 : (settings.has_susceptibility() ? 5 : 4)) * points.all();
  if (settings.envelope->stencil.kind() == Stencil::ndfx) values += 2 * points.all();
  for (int axis = 0; axis < 3; ++axis) {
    values += (grid.cylindrical() && axis == 1 ? 12 : 6) * points.in_layers(only(axis));
    if (settings.plasma && axis > 0) values += 4 * points.in_layers(only(axis));
  }
  return values;
}

double rank_memory(const mpi::Communicator& ranks) {
  const int ranks_on_node = ranks.place_on_node().second;
  if (const auto device = device_memory()) return *device;
  rlimit limit{RLIM_INFINITY, RLIM_INFINITY};
  getrlimit(RLIMIT_AS, &limit);
  return std::min(node_memory() / ranks_on_node, static_cast<double>(limit.rlim_cur));
}

}  // namespace

double footprint(const Settings& settings, const LayerPlan& layers) {
  const double values = (settings.maxwell ? maxwell_values(settings, layers) : 0) +
                        (settings.envelope ? envelope_values(settings, layers) : 0);
  const double spare =
      settings.window ? 1.0 * detail::spare_planes(settings.grid.cells[0]) / settings.grid.cells[0]
                      : 0;
  const double real = settings.single_precision ? sizeof(float) : sizeof(double);
  pic::SpeciesSettings moving;
  moving.compensated = settings.single_precision;
  // A sort takes a spare column of each kind and the places, and all have a tenth to spare.
  const double particle =
      1.1 *
      ((static_cast<double>(pic::slots_held(settings.grid.geometry, moving).size()) + 1) * real +
       (pic::integers_of(settings.grid) + 2.0) * sizeof(int));
  return values * (1 + spare) * real + settings.particles.count * particle;
}

void require_memory(const Settings& settings, const mpi::Communicator& ranks) {
  Settings likely = settings;
  likely.particles.count = std::min(settings.particles.count, settings.particles.likely_count);
  const double needed = footprint(likely, {}) / ranks.size();
  const double stripped = footprint(settings, {}) / ranks.size();
  const double available = -ranks.max(-rank_memory(ranks));
  if (needed <= available) {
    if (stripped > available && ranks.rank() == 0)
      warn(text("if the gas is fully stripped, a rank needs about ", byte_size(stripped),
                " of memory, but has ", byte_size(available),
                "; use fewer ions in a cell, or more nodes"));
    return;
  }

  throw InputError(text("grid.cells: the fields", settings.species.empty() ? "" : " and particles",
                        " need about ", byte_size(needed), " of memory on each of ", ranks.size(),
                        " rank(s), but a rank has ", byte_size(available),
                        "; use fewer cells, more nodes, or precision = \"single\""));
}

}  // namespace anechoic::app
