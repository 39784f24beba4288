#include <anechoic/core/yee.hpp>

#include "support/fields.hpp"

namespace anechoic::test {
namespace {

using Solution = std::function<double(FieldKind, int, const Point&, double)>;

Point cross(const Point& a, const Point& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

double length(const Point& a) { return std::hypot(a[0], a[1], a[2]); }

/// In the box [0, 1] × [0, 1.5] × [0, 2], with cells that are not cubes.
template <class Real>
double error_after_unit_time(int dimensions, int cells, const Face& walls, const Solution& exact) {
  Grid grid = centred_grid({cells, cells, dimensions == 3 ? cells : 0},
                           {1.0 / cells, 1.5 / cells, 2.0 / cells});
  grid.origin = {};
  auto solver = make_yee_solver<Real>(Domain(grid, on_all_faces(walls)), 0.5 / cells);
  for (const FieldKind kind : {electric, magnetic}) {
    for (int c = 0; c < 3; ++c)
      fill(solver, kind, c, [&](const Point& x) { return exact(kind, c, x, 0); });
  }
  solver.start(Execution{});
  solver.step(Execution{}, 2 * cells);
  solver.refresh_ghosts(Execution{});
  double error = 0;
  for (const FieldKind kind : {electric, magnetic}) {
    const auto values = sample(Execution{}, solver, kind, grid.box());
    for (int c = 0; c < 3; ++c) {
      const auto at_end = [&](const Point& x) { return exact(kind, c, x, 1); };
      error = std::max(
          error, distance(values[c], tabulate(grid, grid.stagger(kind, c), grid.box(), at_end)));
    }
  }
  return error;
}

template <class Real>
void check_second_order(int dimensions, const Face& walls, const Solution& exact) {
  const double coarse = error_after_unit_time<Real>(dimensions, 16, walls, exact);
  const double fine = error_after_unit_time<Real>(dimensions, 32, walls, exact);
  CHECK(order(coarse, fine) == Approx(2).margin(0.1));
}

}  // namespace

TEMPLATE_TEST_CASE("Plane waves converge at second order", "[core]", double, float) {
  const int dimensions = GENERATE(2, 3);
  const Point k{2 * pi, -2 * pi / 1.5, dimensions == 3 ? pi : 0};
  const Point e = cross(k, {0.1, 0.05, -0.07});
  const Point b = cross(k, e);
  check_second_order<TestType>(
      dimensions, periodic, [&](FieldKind kind, int c, const Point& x, double t) {
        return (kind == electric ? e[c] : b[c] / length(k)) *
               std::cos(k[0] * x[0] + k[1] * x[1] + k[2] * x[2] - length(k) * t);
      });
}

TEST_CASE("Cavity modes converge at second order", "[core]") {
  const int dimensions = GENERATE(2, 3);
  const Point k{pi, 2 * pi / 1.5, dimensions == 3 ? pi / 2 : 0};
  const Point e = cross(k, {0.1, 0.05, -0.07});
  const Point b = cross(k, e);
  check_second_order<double>(
      dimensions, conductor, [&](FieldKind kind, int c, const Point& x, double t) {
        double value = kind == electric ? e[c] * std::cos(length(k) * t + 1)
                                        : -b[c] / length(k) * std::sin(length(k) * t + 1);
        for (int axis = 0; axis < dimensions; ++axis) {
          value *= (axis == c) == (kind == electric) ? std::cos(k[axis] * x[axis])
                                                     : std::sin(k[axis] * x[axis]);
        }
        return value;
      });
}

TEST_CASE("A current sheet radiates E = -J/2 through Silver-Muller walls", "[core]") {
  const int axis = GENERATE(0, 1, 2);
  const int component = (axis + GENERATE(1, 2)) % 3;
  const double size = 0.05;
  Index cells{1, 1, 1};
  cells[axis] = 200;
  ByFace<Face> faces = on_all_faces(periodic);
  faces[axis] = {silver_muller, silver_muller};
  const Grid grid = centred_grid(cells, {size, size, size});
  auto solver = make_yee_solver<double>(Domain(grid, faces), size / 2);
  add_current(solver, component,
              [&](const Point& x) { return std::abs(x[axis]) < size / 2 ? 1 / size : 0; });
  solver.step(Execution{}, 1080);
  const Values expected = tabulate(
      grid, 0, grid.box(), [&](const Point& x) { return -pulse(27 - std::abs(x[axis])) / 2; });
  CHECK(distance(solver.field(electric, component).read(Execution{}, grid.box()), expected) < 2e-3);
  solver.step(Execution{}, 1000);
  CHECK(totals(solver).peak_e < 2e-4);
}

TEST_CASE("Silver-Muller walls never add energy, at the time-step limit", "[core]") {
  const Grid grid = centred_grid({5, 6, 7}, {1, 0.7, 1.3});
  auto solver =
      make_yee_solver<double>(Domain(grid, on_all_faces(silver_muller)), yee_time_step_limit(grid));
  start_from_noise(solver, 3);
  const double initial = energy(solver);
  solver.step(Execution{}, long_run(20000));
  CHECK(energy(solver) < initial);
  CHECK(peak(whole_state(solver.state())) < 5);
}

TEST_CASE("A step above the limit is refused, with the limit", "[core]") {
  const Domain domain(centred_grid({4, 4, 0}, {1, 1, 1}), {});
  CHECK_THROWS_WITH(make_yee_solver<double>(domain, 0.71), mentions("0.707107"));
}

}  // namespace anechoic::test
