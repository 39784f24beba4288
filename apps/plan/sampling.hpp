// Evaluates a deck's formulas on the mesh.
#pragma once

#include <anechoic/apps/deck/input.hpp>
#include <anechoic/core/array.hpp>
#include <anechoic/core/mpi/communicator.hpp>
#include <vector>

namespace anechoic::app {

/// The arguments of a formula of position and time at a point.
inline Formula::Arguments arguments_at(const Grid& grid, const Index& p, Stagger stagger,
                                       double time = 0) {
  return {grid.position(0, p[0], stagger), grid.position(1, p[1], stagger),
          grid.position(2, p[2], stagger), time};
}

/// Calls take(p, at, value) for the points that each(visit) visits, with a formula's value at
/// `at` = locate(p). A value that is not finite is refused only once those before it are taken.
template <class Each, class Locate, class Take>
void for_each_value(const Formula& formula, const Each& each, const Locate& locate,
                    const Take& take) {
  const Formula unchecked = formula.unchecked();
  std::vector<Formula::Arguments> at;
  std::vector<double> values;
  for_each_batch<Index>(each, [&](const std::vector<Index>& points) {
    at.resize(points.size());
    std::transform(points.begin(), points.end(), at.begin(), locate);
    unchecked.evaluate(at, values);
    for (std::size_t n = 0; n < at.size(); ++n)
      take(points[n], at[n], formula.checked(at[n].data(), values[n]));
  });
}

/// For for_each_value(): the points of a box, in C order.
inline auto points_of(const Box& box) {
  return [box](const auto& visit) { for_each_point(box, visit); };
}

/// A formula's values on a box, in C order.
std::vector<double> evaluate(const Formula& formula, const Grid& grid, Stagger stagger,
                             const Box& box, double time = 0);
/// The sum of scalar formulas on a box of nodes, each on its own plane of the modes; in C order.
std::vector<double> evaluate_sum(const std::vector<ComponentFormula>& formulas, const Grid& grid,
                                 const Box& nodes);

/// Where a formula of laboratory coordinates is taken for a point of a window that has moved
/// `window_offset` cells. Layers take the nearest physical point, but the layer ahead of a window
/// does not.
Formula::Arguments arguments_in_window(const Domain& domain, Index p, Stagger stagger,
                                       std::int64_t window_offset);

/// Visits a formula's values on a box, along the axes that it depends on. Beyond `most_points` it
/// takes every second, fourth, … one.
void for_each_sample(const Formula& formula, const Grid& grid, const Box& box, Stagger stagger,
                     const std::function<void(const Formula::Arguments&, double)>& visit,
                     double most_points = 1e7);

/// The points of the physical cells and their surface that a formula sets.
Box formula_box(const ComponentFormula& formula, const Grid& grid, FieldKind kind);

/// The smallest box outside which a formula is below the round-off of its peak. Collective, and the
/// same for any split.
Box significant_box(const ComponentFormula& formula, const Domain& domain,
                    const mpi::Communicator& ranks);

}  // namespace anechoic::app
