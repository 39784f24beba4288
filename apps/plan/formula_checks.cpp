#include <algorithm>
#include <anechoic/apps/plan/checks.hpp>
#include <anechoic/apps/plan/sampling.hpp>

namespace anechoic::app {

void check_formulas(const Settings& settings) {
  const Grid& grid = settings.grid;
  const auto finite = [](const Formula::Arguments& /*at*/, double /*value*/) {};
  const auto check = [&](const std::vector<ComponentFormula>& formulas, FieldKind kind) {
    for (const ComponentFormula& formula : formulas) {
      for_each_sample(formula.value, grid, formula_box(formula, grid, kind),
                      grid.stagger(kind, formula.component), finite);
    }
  };
  if (const auto& envelope = settings.envelope) {
    for_each_sample(envelope->initial.real, grid, grid.closed_box(0), 0, finite);
    for_each_sample(envelope->initial.imaginary, grid, grid.closed_box(0), 0, finite);
  }
  if (const auto& maxwell = settings.maxwell) {
    check(maxwell->initial_e, FieldKind::electric);
    check(maxwell->initial_b, FieldKind::magnetic);
    for (const ComponentFormula& rho : maxwell->charge)
      for_each_sample(rho.value, grid, grid.box(), 0, finite);
    for (const CurrentSettings& current : maxwell->currents)
      check(current.density, FieldKind::electric);
  }
}

void check_time_formulas(const Settings& settings) {
  constexpr std::int64_t most_steps = 2'000'000;
  if (!settings.maxwell) return;
  for (const CurrentSettings& current : settings.maxwell->currents) {
    for_each_value(
        current.time,
        points_of({{}, {static_cast<int>(std::min(settings.steps, most_steps)), 1, 1}}),
        [&](const Index& step) { return Formula::Arguments{(step[0] + 0.5) * settings.dt}; },
        [](const auto&... /*finite*/) {});
  }
}

}  // namespace anechoic::app
