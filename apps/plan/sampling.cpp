#include <algorithm>
#include <anechoic/apps/plan/sampling.hpp>
#include <cmath>

namespace anechoic::app {

std::vector<double> evaluate(const Formula& formula, const Grid& grid, Stagger stagger,
                             const Box& box, double time) {
  std::vector<double> values;
  values.reserve(box.volume());
  for_each_value(
      formula, points_of(box), [&](const Index& p) { return arguments_at(grid, p, stagger, time); },
      [&](const Index& /*p*/, const auto& /*at*/, double value) { values.push_back(value); });
  return values;
}

std::vector<double> evaluate_sum(const std::vector<ComponentFormula>& formulas, const Grid& grid,
                                 const Box& nodes) {
  std::vector<double> values(nodes.volume());
  const Array<double> sum = packed_array(values.data(), nodes);
  for (const ComponentFormula& formula : formulas) {
    const Box box = grid.cylindrical() ? intersection(nodes, nodes.plane(2, formula.plane)) : nodes;
    for_each_value(
        formula.value, points_of(box), [&](const Index& p) { return arguments_at(grid, p, 0); },
        [&](const Index& p, const auto& /*at*/, double value) { sum(p) += value; });
  }
  return values;
}

Formula::Arguments arguments_in_window(const Domain& domain, Index p, Stagger stagger,
                                       std::int64_t window_offset) {
  const Grid& grid = domain.grid();
  const Box physical = grid.closed_box(stagger);
  const double last_x = domain.frame() == Frame::moving ? HUGE_VAL : physical.hi[0] - 1;
  for (int axis = 1; axis < 3; ++axis) p[axis] = std::clamp(p[axis], 0, physical.hi[axis] - 1);
  // x is computed from the laboratory's index, so that a restart finds the same bits.
  const double index = std::clamp(static_cast<double>(p[0] + window_offset), 0.0, last_x);
  Formula::Arguments at = arguments_at(grid, p, stagger);
  at[0] = grid.origin[0] + (index + (has(stagger, 0) ? 0.5 : 0.0)) * grid.cell_size[0];
  return at;
}

void for_each_sample(const Formula& formula, const Grid& grid, const Box& box, Stagger stagger,
                     const std::function<void(const Formula::Arguments&, double)>& visit,
                     double most_points) {
  Index count{};
  Index stride{1, 1, 1};
  for (int axis = 0; axis < 3; ++axis) count[axis] = formula.uses(axis) ? box.extent(axis) : 1;
  while (1.0 * count[0] * count[1] * count[2] > most_points) {
    const auto longest = static_cast<int>(std::max_element(count.at, count.at + 3) - count.at);
    count[longest] = (count[longest] + 1) / 2;
    stride[longest] *= 2;
  }
  const auto locate = [&](Index p) {
    for (int axis = 0; axis < 3; ++axis) p[axis] = box.lo[axis] + p[axis] * stride[axis];
    return arguments_at(grid, p, stagger);
  };
  for_each_value(formula, points_of({{}, count}), locate,
                 [&](const Index& /*p*/, const auto& at, double value) { visit(at, value); });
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
  std::array<std::vector<double>, 3> projections;
  for (int axis = 0; axis < 3; ++axis) projections[axis].resize(box.hi[axis]);
  for_each_value(
      formula.value, points_of(intersection(box, domain.owned())),
      [&](const Index& p) { return arguments_at(grid, p, stagger); },
      [&](const Index& p, const auto& /*at*/, double value) {
        for (int axis = 0; axis < 3; ++axis)
          projections[axis][p[axis]] = std::max(projections[axis][p[axis]], std::abs(value));
      });
  for (int axis = 0; axis < 3; ++axis) {
    const std::vector<double> projection = ranks.max(projections[axis]);
    const double round_off = 1e-17 * *std::max_element(projection.begin(), projection.end());
    const auto counts = [&](double size) { return size > round_off; };
    box =
        box.spanning(axis,
                     static_cast<int>(std::find_if(projection.begin(), projection.end(), counts) -
                                      projection.begin()),
                     static_cast<int>(projection.rend() - std::find_if(projection.rbegin(),
                                                                       projection.rend(), counts)));
  }
  return box;
}

}  // namespace anechoic::app
