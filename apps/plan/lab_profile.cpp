#include <anechoic/apps/plan/lab_profile.hpp>
#include <anechoic/apps/plan/sampling.hpp>
#include <anechoic/apps/support/format.hpp>

namespace anechoic::app {
namespace {

/// The share of a point that the particles' shapes leave unfilled: ½ on a layer's face, 1 beyond.
double unfilled(const Settings& settings, const Index& p, Stagger stagger) {
  const Grid& grid = settings.grid;
  double filled = 1;
  for (int axis = settings.window ? 1 : 0; axis < grid.dimensions(); ++axis) {
    const int side = p[axis] < grid.cells[axis] ? low : high;
    const int twice = 2 * p[axis] + (has(stagger, axis) ? 1 : 0);
    const int depth = side == low ? -twice : twice - 2 * grid.cells[axis];
    if (depth >= 0 && settings.maxwell->faces[axis][side].layer_cells > 0)
      filled *= depth == 0 ? 0.5 : 0;
  }
  return 1 - filled;
}

}  // namespace

std::vector<double> evaluate(const LabProfile& profile, const Settings& settings,
                             const Domain& domain, const Box& box, std::int64_t window_offset) {
  const auto locate = [&](const Index& p) {
    return arguments_in_window(domain, p, profile.stagger, window_offset);
  };
  // The time step was chosen for what the physical cells will see, and not for the layer ahead.
  const std::int64_t first_unseen = settings.grid.cells[0] +
                                    settings.window_offset_at(settings.steps) - window_offset +
                                    (has(profile.stagger, 0) ? 0 : 1);
  const Formula& formula = profile.formula;
  std::vector<double> values(box.volume());
  const Array<double> out = packed_array(values.data(), box);
  const auto take = [&](const Index& p, const Formula::Arguments& at, double value) {
    if (profile.limit && settings.window && p[0] >= first_unseen) {
      out(p) = std::clamp(std::isfinite(value) ? value : 0, 0.0, *profile.limit);
      return;
    }
    out(p) = formula.checked(at.data(), value);
    if (profile.limit && (value < 0 || value > *profile.limit)) {
      formula.refuse(text("reaches ", value, ", but the time step allows 0 to ", *profile.limit,
                          "; lower time.dt or time.cfl"));
    }
  };
  for_each_value(formula.unchecked(), points_of(box), locate, take);
  if (!profile.continues_particles || settings.particles.continued.zero()) return values;

  const auto in_layers = [&](const auto& visit) {
    for_each_point(box, [&](const Index& p) {
      if (unfilled(settings, p, profile.stagger) > 0) visit(p);
    });
  };
  for_each_value(settings.particles.continued, in_layers, locate,
                 [&](const Index& p, const auto& /*at*/, double density) {
                   out(p) = std::min(out(p) + unfilled(settings, p, profile.stagger) * density,
                                     *profile.limit);
                 });
  return values;
}

pml::RangeOnBox plasma_range(const Settings& settings, const Domain& domain,
                             std::int64_t window_offset) {
  return [density = settings.density_for_layers(), &domain, window_offset](const Box& box,
                                                                           Stagger stagger) {
    pml::DensityRange range;
    for_each_value(
        density, points_of(box),
        [&](const Index& p) { return arguments_in_window(domain, p, stagger, window_offset); },
        [&](const Index& /*p*/, const auto& /*at*/, double value) { range.include(value); });
    return range;
  };
}

}  // namespace anechoic::app
