#include <algorithm>
#include <anechoic/apps/simulation/sampling.hpp>
#include <cmath>

namespace anechoic::app {

std::vector<double> evaluate(const Expression& formula, const Grid& grid, Stagger stagger,
                             const Box& box, double time) {
  std::vector<double> values;
  values.reserve(box.volume());
  for_each_point(box, [&](const Index& p) {
    values.push_back(formula(arguments_at(grid, p, stagger, time)));
  });
  return values;
}

Box formula_box(const ComponentFormula& formula, const Grid& grid, FieldKind kind) {
  const Box box = grid.closed_box(grid.stagger(kind, formula.component));
  return grid.cylindrical() ? box.plane(2, formula.plane) : box;
}

Box significant_box(const ComponentFormula& formula, const Domain& domain,
                    const mpi::Communicator& ranks) {
  const Grid& grid = domain.grid();
  const Stagger stagger = grid.stagger(FieldKind::electric, formula.component);
  Box box = formula_box(formula, grid, FieldKind::electric);
  std::array<std::vector<double>, 3> shadows;
  for (int axis = 0; axis < 3; ++axis) shadows[axis].resize(box.hi[axis]);
  for_each_point(intersection(box, domain.owned()), [&](const Index& p) {
    const double size = std::abs(formula.value(arguments_at(grid, p, stagger)));
    for (int axis = 0; axis < 3; ++axis)
      shadows[axis][p[axis]] = std::max(shadows[axis][p[axis]], size);
  });
  for (int axis = 0; axis < 3; ++axis) {
    const std::vector<double> shadow = ranks.max(shadows[axis]);
    const double round_off = 1e-17 * *std::max_element(shadow.begin(), shadow.end());
    const auto counts = [&](double size) { return size > round_off; };
    box = box.spanning(
        axis, static_cast<int>(std::find_if(shadow.begin(), shadow.end(), counts) - shadow.begin()),
        static_cast<int>(shadow.rend() - std::find_if(shadow.rbegin(), shadow.rend(), counts)));
  }
  return box;
}

void check_formulas(const Settings& settings) {
  const Grid& grid = settings.grid;
  const auto check = [&](const std::vector<ComponentFormula>& formulas, FieldKind kind) {
    for (const ComponentFormula& formula : formulas) {
      for_each_point(formula_box(formula, grid, kind), [&](const Index& p) {
        formula.value(arguments_at(grid, p, grid.stagger(kind, formula.component)));
      });
    }
  };
  if (const auto& maxwell = settings.maxwell) {
    check(maxwell->initial_e, FieldKind::electric);
    check(maxwell->initial_b, FieldKind::magnetic);
    for (const CurrentSettings& current : maxwell->currents)
      check(current.density, FieldKind::electric);
  }
}

}  // namespace anechoic::app
