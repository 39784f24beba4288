// Evaluates a deck's formulas on the mesh.
#pragma once

#include <anechoic/apps/deck/settings.hpp>
#include <anechoic/apps/support/array_function.hpp>
#include <anechoic/core/mpi/communicator.hpp>
#include <vector>

namespace anechoic::app {

/// The arguments of a formula of position and time at a point.
inline Expression::Arguments arguments_at(const Grid& grid, const Index& p, Stagger stagger,
                                          double time = 0) {
  return {grid.position(0, p[0], stagger), grid.position(1, p[1], stagger),
          grid.position(2, p[2], stagger), time};
}

/// Calls take(p, ask(p)) for the points of a box, in C order. `ask` evaluates formulas, and does
/// nothing else.
template <class Ask, class Take>
void for_each_value(const Box& box, const Ask& ask, const Take& take) {
  in_batches<Index>([&](const auto& visit) { for_each_point(box, visit); }, ask, take);
}

/// ask(p) on a box, in C order.
template <class Ask>
std::vector<double> values_on(const Box& box, const Ask& ask) {
  std::vector<double> values;
  values.reserve(box.volume());
  for_each_value(box, ask, [&](const Index& /*p*/, double value) { values.push_back(value); });
  return values;
}

/// A formula's values on a box, in C order.
std::vector<double> evaluate(const Expression& formula, const Grid& grid, Stagger stagger,
                             const Box& box, double time = 0);

/// Where a formula of laboratory coordinates is taken for a point of a window that has moved
/// `shift` cells. Layers take the nearest physical point, but the layer ahead of a window does not.
Expression::Arguments arguments_in_window(const Domain& domain, Index p, Stagger stagger,
                                          std::int64_t shift);

/// Visits a formula's values on a box, along the axes that it depends on. Beyond `most_points` it
/// takes every second, fourth, … one.
void survey(const Expression& formula, const Grid& grid, const Box& box, Stagger stagger,
            const std::function<void(const Expression::Arguments&, double)>& visit,
            double most_points = 1e7);

/// The points of the physical cells and their surface that a formula sets.
Box formula_box(const ComponentFormula& formula, const Grid& grid, FieldKind kind);

/// The smallest box outside which a formula is below the round-off of its peak. Collective, and the
/// same for any split.
Box significant_box(const ComponentFormula& formula, const Domain& domain,
                    const mpi::Communicator& ranks);

}  // namespace anechoic::app
