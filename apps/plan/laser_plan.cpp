#include <anechoic/apps/format_1/lasers.hpp>
#include <anechoic/apps/lasers/beam.hpp>
#include <anechoic/apps/lasers/rays.hpp>
#include <anechoic/apps/plan/laser_plan.hpp>
#include <anechoic/apps/support/format.hpp>

namespace anechoic::app {
namespace {

/// Those that are periodic in any solver that the laser drives.
Axes periodic_axes(const Laser& laser, const Settings& settings) {
  Axes axes = 0;
  for (int axis = 0; axis < settings.grid.dimensions(); ++axis) {
    const auto wraps = [&](const auto& solver) {
      return solver->faces[axis][low].boundary == Boundary::periodic;
    };
    if ((laser.drives_maxwell && wraps(settings.maxwell)) ||
        (laser.drives_envelope && wraps(settings.envelope)))
      axes |= only(axis);
  }
  return axes;
}

void set_strength(const Entry& entry, const GivenLaser& given, const Settings& settings,
                  double overlap, Laser& laser) {
  const bool flat = settings.grid.geometry == Geometry::cartesian_2d;
  if (given.joules && (laser.unbounded || laser.continuous || (flat && !laser.energy_if_round)))
    return entry["energy"].fail(
        "needs a pulse that ends in time and on all sides of 3D space; give a0");
  const double field = given.joules ? std::sqrt(*given.joules / joules_per_unit(settings.units) /
                                                laser.energy_if_round.value_or(laser.energy))
                                    : given.a0 * laser.frequency / overlap;
  if (overlap > 1) {
    entry.warn(
        text("is wider than the periodic box, so its images overlap. Their sum is scaled by ",
             1 / overlap, " to keep the peak; widen the box, or leave out the waist"));
  }
  laser.amplitude *= field;
  laser.peak *= std::abs(field) * overlap;
  laser.energy *= field * field;
  if (laser.energy_if_round) *laser.energy_if_round *= field * field;
}

/// By default an injected pulse begins to enter at t = 0.
void set_timing(const Entry& peak_time, const GivenLaser& given, const Grid& grid,
                const std::optional<Interval>& transit, Laser& laser) {
  const double flight = flight_from_face(laser, grid);
  const double face = region_of(grid)[laser.axis][laser.side];
  const double earliest =
      transit ? flight - transit->from
              : -Rays(laser, {Dispersion::Of::vacuum, grid, 0}).crossing(face).time.from;
  laser.peak_time = given.peak_time.value_or(laser.placed ? 0 : earliest);
  peak_time.record(laser.peak_time);
  if (!transit) return;
  if (!laser.placed && !given.file && laser.peak_time - flight < -transit->from / 2) {
    peak_time.warn(text("the front of the pulse is cut off, as it is inside at t = 0; ", earliest,
                        " would be late enough"));
  }
  laser.ends_at = laser.peak_time - flight + transit->to;
  laser.gone_at = laser.ends_at + 36 * laser.time_scale;
}

Laser plan_laser(const Entry& entry, const GivenLaser& given, const Settings& settings) {
  Laser laser(given);
  PulseFit fit;
  (given.file ? entry["file"] : (given.by_formula ? entry["profile"] : entry)).attempt([&] {
    fit = settings.format_1.lasers
              ? format_1::fit_laser(laser, given, settings.grid)
              : fit_to_box(laser, given, settings.grid, periodic_axes(laser, settings));
  });
  if (entry.sound() && !given.file) set_strength(entry, given, settings, fit.overlap, laser);
  if (!entry.sound()) return laser;
  set_timing(entry["peak_time"], given, settings.grid, fit.transit, laser);
  check_laser(entry, settings, fit.transit.has_value(), laser);
  return laser;
}

}  // namespace

std::vector<Laser> plan_lasers(const Entry& list, const Settings& settings) {
  std::vector<Laser> lasers;
  auto given = settings.given_lasers.begin();
  for (const Entry& entry : list.items()) {
    const Laser& added =
        lasers.emplace_back(entry.sound() ? plan_laser(entry, *given, settings) : Laser(*given));
    ++given;
    const auto unlike = [&](const Laser& other) {
      const auto& [x, y, z] = other.polarization;
      const ComplexVector conjugate{std::conj(x), std::conj(y), std::conj(z)};
      return other.drives_envelope && other.direction == added.direction &&
             std::abs(dot(conjugate, added.polarization)) < 0.99;
    };
    if (added.drives_envelope && std::any_of(lasers.begin(), lasers.end(), unlike)) {
      entry["polarization"].warn(
          "differs from an earlier laser's, but the envelope has only one and adds them as if "
          "alike; use [maxwell] for them");
    }
  }
  return lasers;
}

}  // namespace anechoic::app
