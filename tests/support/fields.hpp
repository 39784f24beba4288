// Sets up small problems and reads their fields.
#pragma once

#include <algorithm>
#include <anechoic/core/current.hpp>
#include <anechoic/core/diagnostics.hpp>
#include <anechoic/pml/tuner.hpp>
#include <cmath>
#include <limits>
#include <random>

#include "catch.hpp"

namespace anechoic::test {

using Point = std::array<double, 3>;
using Values = std::vector<double>;

inline constexpr FieldKind electric = FieldKind::electric;
inline constexpr FieldKind magnetic = FieldKind::magnetic;
inline constexpr Face conductor{Boundary::conductor};
inline constexpr Face periodic{Boundary::periodic};
inline constexpr Face silver_muller{Boundary::silver_muller};
inline constexpr Face buneman{Boundary::buneman};
inline Face layer(int cells) { return {Boundary::layer, cells}; }

/// Checked and sanitized builds are far slower, as an emulated device is, and find their faults in
/// the first steps.
inline int long_run(int steps) {
#ifdef __SANITIZE_ADDRESS__
  return steps / 100;
#else
  return detail::flat_launches ? steps / 100 : steps;
#endif
}

template <class T>
ByFace<T> on_all_faces(const T& value) {
  return {{{value, value}, {value, value}, {value, value}}};
}

/// A grid centred on the origin, in 2D if cells[2] is 0.
inline Grid centred_grid(Index cells, const Point& cell_size) {
  Grid grid{cells[2] == 0 ? Geometry::cartesian_2d : Geometry::cartesian_3d, cells, cell_size};
  for (int axis = 0; axis < grid.dimensions(); ++axis) grid.origin[axis] = -grid.length(axis) / 2;
  return grid;
}

inline Grid cylinder(int nx, int nr, double dx, double dr, int modes) {
  return {Geometry::azimuthal_modes, {nx, nr, 1}, {dx, dr, 1}, {-nx * dx / 2, 0, 0}, modes};
}

inline ByFace<Face> around_axis(const Face& ends, const Face& outer) {
  return {{{ends, ends}, {Face{Boundary::axis}, outer}}};
}

inline pml::Polynomial tuned(int cells, double cell_size, double dt, const pml::Band& band = {}) {
  const pml::Layer shape{cells, cell_size, dt};
  return pml::tune(pml::plane_echo(shape, band.waves()), shape);
}

/// value(position, plane) on a box, in C order.
template <class Value>
Values tabulate(const Grid& grid, Stagger stagger, const Box& box, const Value& value) {
  Values values;
  for_each_point(box, [&](const Index& p) {
    const double third = grid.dimensions() == 3 ? grid.position(2, p[2], stagger) : p[2];
    values.push_back(
        value(Point{grid.position(0, p[0], stagger), grid.position(1, p[1], stagger), third}));
  });
  return values;
}

/// Fills the physical cells and their surface. Outside 3D, the third coordinate is the plane.
template <class Real, class Value>
void fill(Field<Real>& field, const Grid& grid, Stagger stagger, const Value& value) {
  const Box box = intersection(grid.closed_box(stagger), field.owned());
  field.write(Execution{}, box, tabulate(grid, stagger, box, value));
}

template <class Real, class Value>
void fill(Maxwell<Real>& solver, FieldKind kind, int component, const Value& value) {
  const Grid& grid = solver.domain().grid();
  fill(solver.field(kind, component), grid, grid.stagger(kind, component), value);
}

template <class Real>
void start_from_noise(Maxwell<Real>& solver, unsigned seed) {
  std::mt19937 random(seed);
  std::uniform_real_distribution<double> noise(-1, 1);
  for (const FieldKind kind : {electric, magnetic}) {
    for (int c = 0; c < 3; ++c) fill(solver, kind, c, [&](const Point&) { return noise(random); });
  }
  solver.start(Execution{});
}

/// A few cycles at unit frequency. It is a derivative, so it leaves no charge behind.
inline double pulse(double time) {
  const double t = time - 24;
  return (std::cos(t) - 2 * t / 25 * std::sin(t)) * std::exp(-t * t / 25);
}

template <class Real, class Value>
void add_current(Maxwell<Real>& solver, int component, const Value& density,
                 const std::function<double(double)>& amplitude = pulse) {
  const Grid& grid = solver.domain().grid();
  const auto current =
      std::make_shared<Current<Real>>(solver.domain(), component, grid.closed_box(0), amplitude);
  fill(current->density(), grid, grid.stagger(electric, component), density);
  solver.add(current);
}

/// All components on a box of physical cells, one after another.
template <class Real>
Values snapshot(Maxwell<Real>& solver, FieldKind kind, const Box& box) {
  solver.refresh_ghosts(Execution{});
  Values all;
  for (const Values& component : sample(Execution{}, solver, kind, box)) {
    all.insert(all.end(), component.begin(), component.end());
  }
  return all;
}

template <class Real>
Values whole_state(const State<Real>& state) {
  Values all;
  for (const Field<Real>* field : state) {
    const Values values = field->read(Execution{}, field->owned());
    all.insert(all.end(), values.begin(), values.end());
  }
  return all;
}

template <class Real>
FieldTotals totals(Maxwell<Real>& solver) {
  solver.refresh_ghosts(Execution{});
  return measure(Execution{}, solver);
}

template <class Real>
double energy(Maxwell<Real>& solver) {
  const FieldTotals sums = totals(solver);
  return sums.electric_energy + sums.magnetic_energy;
}

/// Infinite if any value is NaN.
inline double peak(const Values& values) {
  double largest = 0;
  for (const double value : values) {
    largest = std::isnan(value) ? std::numeric_limits<double>::infinity()
                                : std::max(largest, std::abs(value));
  }
  return largest;
}

inline double distance(Values a, const Values& b) {
  REQUIRE(a.size() == b.size());
  for (std::size_t n = 0; n < a.size(); ++n) a[n] -= b[n];
  return peak(a);
}

inline double order(double coarse_error, double fine_error) {
  return std::log2(coarse_error / fine_error);
}

/// The largest difference in E from a wider run, over that run's peak. `advance` takes the small
/// solver a number of steps on.
template <class Real, class Advance>
double echo(Maxwell<Real>& small, Maxwell<double>& wide, int steps, const Advance& advance) {
  const Grid& grid = small.domain().grid();
  Box in_wide = grid.box();
  for (int axis = 0; axis < grid.dimensions(); ++axis) {
    const double pad = grid.origin[axis] - wide.domain().grid().origin[axis];
    in_wide = in_wide.moved(axis, static_cast<int>(std::lround(pad / grid.cell_size[axis])));
  }
  double difference = 0;
  double largest = 0;
  const int stride = steps / 40 + 1;
  for (int step = 0; step < steps; step += stride) {
    advance(stride);
    wide.step(Execution{}, stride);
    const Values reference = snapshot(wide, electric, in_wide);
    difference = std::max(difference, distance(snapshot(small, electric, grid.box()), reference));
    largest = std::max(largest, peak(reference));
  }
  return difference / largest;
}

template <class Real>
double echo(Maxwell<Real>& small, Maxwell<double>& wide, int steps) {
  return echo(small, wide, steps, [&](int count) { small.step(Execution{}, count); });
}

inline void check_half_pushes(Maxwell<double>& whole, Maxwell<double>& halves) {
  for (int step = 0; step < 100; ++step) {
    halves.advance_b(Execution{}, Push::first_half);
    halves.advance_b(Execution{}, Push::second_half);
    halves.advance_e(Execution{});
  }
  whole.step(Execution{}, 100);
  const Values expected = whole_state(whole.state());
  CHECK(distance(whole_state(halves.state()), expected) < 1e-13 * peak(expected));
}

/// Noise holds charges, whose static field settles ever more slowly.
inline void check_noise_settles(Maxwell<double>& solver) {
  const double initial = energy(solver);
  Values energies;
  for (int quarter = 0; quarter < 4; ++quarter) {
    solver.step(Execution{}, 25000);
    energies.push_back(energy(solver));
  }
  CHECK(energies[3] < initial / 2);
  CHECK(energies[3] - energies[2] < std::abs(energies[1] - energies[0]) / 2 + 1e-12 * initial);
}

}  // namespace anechoic::test
