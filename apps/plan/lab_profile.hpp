// Fields that formulas of laboratory coordinates fill, also as a window takes in new cells: the
// density of a plasma, a given χ, and the shape of a current.
#pragma once

#include <anechoic/apps/plan/settings.hpp>
#include <anechoic/pml/plasma.hpp>

namespace anechoic::app {

struct LabProfile {
  Formula formula;
  Stagger stagger;
  /// For a density, the most that the time step allows.
  std::optional<double> limit{};
  /// Whether the fluid that continues the particles into the layers is added, up to the limit.
  bool continues_particles = false;
};

/// A profile's values on a box, in C order, once the window has moved `window_offset` cells. Throws
/// InputError for a density that the physical cells will see and the time step does not allow.
std::vector<double> evaluate(const LabProfile& profile, const Settings& settings,
                             const Domain& domain, const Box& box, std::int64_t window_offset);

/// Gives the range of Settings::density_for_layers() on any box, with the window at an offset.
pml::RangeOnBox plasma_range(const Settings& settings, const Domain& domain,
                             std::int64_t window_offset);

}  // namespace anechoic::app
