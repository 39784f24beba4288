// Sets up and reads envelope solvers.
#pragma once

#include <anechoic/envelope/derived.hpp>
#include <anechoic/envelope/reflection.hpp>
#include <complex>

#include "support/fields.hpp"

namespace anechoic::test {

using Number = std::complex<double>;
using envelope::Scheme;
inline constexpr Number i_unit{0, 1};

/// Centred on the x axis, with `across` cells from it to each side.
inline Grid beam_grid(Geometry geometry, int nx, int across, double dx, double size) {
  if (geometry == Geometry::azimuthal_modes) return cylinder(nx, across, dx, size, 1);
  return centred_grid({nx, 2 * across, geometry == Geometry::cartesian_3d ? 2 * across : 0},
                      {dx, size, size});
}

inline ByFace<Face> beam_faces(const Grid& grid, const Face& ends, const Face& sides) {
  if (grid.cylindrical()) return around_axis(ends, sides);
  return {{{ends, ends}, {sides, sides}, {sides, sides}}};
}

inline auto all_geometries() {
  return Catch::Generators::values(
      {Geometry::cartesian_2d, Geometry::cartesian_3d, Geometry::azimuthal_modes});
}

/// Starts from value(position, time).
template <class Real, class Value>
void start_from(envelope::Solver<Real>& solver, const Value& value) {
  const Grid& grid = solver.domain().grid();
  for (const double time : {0.0, -solver.dt()}) {
    auto& level = time == 0 ? solver.current() : solver.previous();
    fill(level.re, grid, 0, [&](const Point& x) { return Number(value(x, time)).real(); });
    fill(level.im, grid, 0, [&](const Point& x) { return Number(value(x, time)).imag(); });
  }
  solver.start(Execution{});
}

template <class Real>
void start_from_noise(envelope::Solver<Real>& solver, unsigned seed) {
  std::mt19937 random(seed);
  std::uniform_real_distribution<double> noise(-1, 1);
  start_from(solver, [&](const Point&, double) { return Number{noise(random), noise(random)}; });
}

template <class Real>
Number value_at(envelope::Solver<Real>& solver, const Index& p) {
  const Box point{p, {p[0] + 1, p[1] + 1, p[2] + 1}};
  return {solver.current().re.read(Execution{}, point)[0],
          solver.current().im.read(Execution{}, point)[0]};
}

/// The largest difference from exact(position, time) in the physical cells.
template <class Real, class Exact>
double error_against(envelope::Solver<Real>& solver, const Exact& exact) {
  const Grid& grid = solver.domain().grid();
  const double time = static_cast<double>(solver.steps_done()) * solver.dt();
  const auto part = [&](const Field<Real>& field, Number rotation) {
    return distance(field.read(Execution{}, grid.box()),
                    tabulate(grid, 0, grid.box(),
                             [&](const Point& x) { return (exact(x, time) * rotation).real(); }));
  };
  return std::max(part(solver.current().re, 1), part(solver.current().im, -i_unit));
}

}  // namespace anechoic::test
