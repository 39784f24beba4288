#include <anechoic/attached/detail/require.hpp>
#include <anechoic/attached/incident.hpp>
#include <anechoic/pml/gaussian_field.hpp>

namespace anechoic::attached {
namespace {

using detail::require;

pml::IncidentWave sampled_wave(const Grid& grid, std::array<pml::VectorFormula, 2> fields,
                               int highest_mode) {
  return {[=, formulas = std::move(fields)](FieldKind kind, int component, const Box& box) {
    return pml::sample_formula(formulas[kind == FieldKind::electric ? 0 : 1], component, grid, box,
                               grid.stagger(kind, component), highest_mode);
  }};
}

void check_laser(const Grid& grid, const Laser& laser) {
  require(laser.axis >= 0 && laser.axis < grid.dimensions() &&
              (laser.side == low || laser.side == high),
          "the grid has no such face");
  require(laser.wavelength > 0 && laser.waist > 0 && laser.duration > 0,
          "a laser needs a wavelength, a waist and a duration above 0");
  require(std::isfinite(laser.amplitude + laser.duration + laser.peak_time +
                        vectors::dot(laser.focus, laser.focus)),
          "a laser's amplitude, duration, peak time and focus must be finite");
  require(!grid.cylindrical() ||
              (laser.axis == 0 && laser.focus[1] == 0 && laser.focus[2] == 0 && grid.modes > 1),
          "with modes a laser runs along the axis, and needs two of them");
}

vectors::ComplexVector unit_polarization(const Laser& laser) {
  vectors::ComplexVector vector = laser.polarization;
  const double length = std::hypot(std::abs(vector[0]), std::abs(vector[1]), std::abs(vector[2]));
  require(length > 0 && std::isfinite(length) && vector[laser.axis] == 0.0,
          "a laser's polarization must lie across the beam");
  for (vectors::Complex& part : vector) part /= length;
  return vector;
}

}  // namespace

Incident incident_laser(const Setup& setup, const Laser& laser) {
  const Grid& grid = setup.grid;
  check_laser(grid, laser);
  const int axis = laser.axis;
  const double frequency = 2 * pi / laser.wavelength;
  const DispersionRelation relation(setup.stencil, grid, setup.dt);
  vectors::Point k{};
  k[axis] = relation.wavenumber(axis, frequency, k);
  require(k[axis] > 0 && laser.wavelength >= 4 * grid.cell_size[axis],
          "a laser needs at least four cells a wavelength");

  const int first = axis == 0 ? 1 : 0;
  const int others[2] = {first, grid.dimensions() == 3 ? 3 - axis - first : first};
  const auto mean_across = [&](const auto& of) { return (of(others[0]) + of(others[1])) / 2; };
  vectors::Point direction{};
  vectors::Point across{};
  direction[axis] = laser.side == low ? 1 : -1;
  across[others[0]] = 1;
  const double diffraction = frequency / relation.half_slope(axis, k) *
                             mean_across([&](int b) { return relation.spreading(b, k); });
  const pml::GaussianField pulse(
      {frequency, laser.waist, laser.duration, laser.amplitude, laser.peak_time, laser.focus,
       direction, across, unit_polarization(laser)},
      {k[axis] / frequency, direction, diffraction}, grid.geometry,
      centred_difference(frequency, setup.dt));

  // A wide stencil's B is that of Yee's mesh times these factors.
  const double transverse = std::sqrt(relation.factor(axis, k));
  vectors::Point of_b{transverse, transverse, transverse};
  of_b[axis] = mean_across([&](int b) { return relation.factor(b, k); }) / transverse;
  const auto e = [=](const vectors::Point& x, double time) {
    return pulse.field(FieldKind::electric, x, time);
  };
  const auto b = [=](const vectors::Point& x, double time) {
    vectors::ComplexVector field = pulse.field(FieldKind::magnetic, x, time);
    for (int c = 0; c < 3; ++c) field[c] *= of_b[c];
    return field;
  };

  const double face = grid.position(axis, laser.side == low ? 0 : grid.cells[axis]);
  const double at_face =
      laser.peak_time + (face - laser.focus[axis]) * direction[axis] * k[axis] / frequency;
  require(at_face >= 2 * laser.duration,
          "the laser has begun to enter at t = 0; its peak has to reach the face at least two "
          "durations later");
  pml::IncidentWave wave = sampled_wave(grid, {e, b}, 0);
  wave.frequency = frequency;
  wave.time_scale = laser.duration / 20;
  wave.until = at_face + 3 * laser.duration;
  return {axis, laser.side, wave};
}

pml::IncidentWave incident_formula(const Grid& grid, pml::VectorFormula e, pml::VectorFormula b,
                                   double frequency, double time_scale, double until) {
  require(e && b, "an incident field needs formulas of both E and B");
  pml::IncidentWave wave = sampled_wave(grid, {std::move(e), std::move(b)}, grid.modes);
  return {wave.sampler, frequency, time_scale, until};
}

}  // namespace anechoic::attached
