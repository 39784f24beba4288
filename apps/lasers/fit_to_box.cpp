#include <anechoic/apps/lasers/beam.hpp>
#include <anechoic/apps/lasers/fit_to_box.hpp>
#include <anechoic/apps/lasers/lasy.hpp>
#include <anechoic/apps/lasers/profile_bounds.hpp>
#include <anechoic/apps/support/format.hpp>
#include <anechoic/apps/support/input_error.hpp>
#include <iomanip>

namespace anechoic::app {
namespace {

/// Three durations from its peak a Gaussian pulse is down to 4e-6.
constexpr double durations_to_edge = 3;

/// The projection of the box on u (0) or v (1), from the focus.
Interval projected_box(const Laser& laser, const Grid& grid, int n) {
  const Region box = region_of(grid);
  Interval projection = Interval::nothing();
  for (Axes corner = 0; corner <= all_axes; ++corner) {
    const Point x{box[0][corner & 1], box[1][corner & 2], box[2][corner & 4]};
    projection.include(dot(plus(x, -1.0, laser.focus), laser.across[n]));
  }
  return projection;
}

bool spans(const Grid& grid, int axis) { return axis < grid.dimensions() || grid.cylindrical(); }

double fitting_wavenumber(const Laser& laser, const Grid& grid, int axis) {
  const double step = 2 * pi / grid.length(axis);
  return step * std::round(laser.frequency * laser.direction[axis] / step);
}

/// Throws InputError, naming the angles that would do, unless the carrier repeats with the box.
void require_fitting_tilt(const Laser& laser, const Grid& grid, int axis) {
  const double wanted = laser.frequency * laser.direction[axis];
  if (std::abs(wanted - fitting_wavenumber(laser, grid, axis)) < 1e-3 * laser.frequency) return;
  const double step = 2 * pi / grid.length(axis);
  const double sine = std::sqrt(1 - std::pow(laser.direction[laser.axis], 2));
  std::vector<std::string> angles;
  const double below = std::floor(std::abs(wanted) / step);
  for (int n = -1; n <= 2; ++n) {
    const double fits = sine * (below + n) * step / std::abs(wanted);
    if (fits >= 0 && fits < 1)
      angles.push_back(text(std::setprecision(4), std::asin(fits) * 180 / pi));
  }
  throw InputError(text("its tilt does not fit the periodic ", grid.axis_name(axis),
                        "; the nearest angles that do are ", join(angles, ", "),
                        " degrees, or make that length a multiple of ", 2 * pi / std::abs(wanted)));
}

/// Lays the profile along the face, which is how a tilted wave fits a periodic box.
void lay_along_face(Laser& laser, const Grid& grid, Axes periodic_axes) {
  Point k{};
  for (const int n : {0, 1}) {
    const int axis = laser.lateral(n);
    const bool periodic = has(periodic_axes, axis);
    if (periodic) require_fitting_tilt(laser, grid, axis);
    k[axis] =
        periodic ? fitting_wavenumber(laser, grid, axis) : laser.frequency * laser.direction[axis];
    laser.across[n] = {};
    laser.across[n][axis] = 1;
  }
  laser.along_face = k;
}

/// Ends a profile so far outside the box, and so softly, that the box sees no edge.
struct SoftEdge {
  Interval flat{-HUGE_VAL, HUGE_VAL};
  double width = 1;

  double operator()(double x) const {
    return std::erfc((flat.from - x) / width - 3) * std::erfc((x - flat.to) / width - 3) / 4;
  }
  Interval extent() const { return {flat.from - 6.5 * width, flat.to + 6.5 * width}; }
};

SoftEdge soft_edge(const Laser& laser, const Grid& grid, int n) {
  const Region box = region_of(grid);
  double longest = 0;
  for (int axis = 0; axis < 3; ++axis)
    longest =
        std::max({longest, box[axis].to - laser.focus[axis], laser.focus[axis] - box[axis].from});
  const double wavelength = 2 * pi / laser.frequency;
  return {projected_box(laser, grid, n), std::max(2 * wavelength, std::sqrt(wavelength * longest))};
}

/// Σ |profile| over the periodic images of its peak, over the peak.
double with_images(const Laser& laser, const PulseProfile& profile, const ProfileBounds& found,
                   int n, double period) {
  const double step = period * laser.across[n][laser.lateral(n)];
  std::vector<Point> images;
  for (const int sign : {-1, 1}) {
    Point at = found.peak;
    for (at[n] += sign * step; found.extent[n].contains(at[n]); at[n] += sign * step)
      images.push_back(at);
  }
  double sum = found.height;
  for (const Complex& value : profile(images)) sum += std::abs(value);
  return sum / found.height;
}

std::array<SamplePlan, 3> plans_for(const Region& extent, double frequency) {
  using Ends = SamplePlan::Ends;
  // Details below these spacings are evanescent in space, or as fast as the carrier in time.
  return {{{extent[0], Ends::fall_to_zero, 0.7 / frequency},
           {extent[1], Ends::fall_to_zero, 0.7 / frequency},
           {extent[2], Ends::fall_to_zero, 0.25 / frequency}}};
}

void take_samples(Laser& laser, Samples field) {
  laser.band = field.band(1e-8);
  for (int axis = 0; axis < 3; ++axis) {
    const SampleAxis& samples = field.axes[axis];
    const double rim = samples.count > 1 ? samples.spacing / 2 : 0;
    laser.extent[axis] = {samples.first - rim, samples.last() + rim};
  }
  laser.bandwidth = 2 * field.spectra[2].rms();
  laser.spread = std::max(field.spectra[0].rms(), field.spectra[1].rms());
  laser.time_scale = 0.6 / field.band(1e-6)[2].farthest();
  laser.energy = field.energy(laser.continuous);
  laser.peak = field.peak() / laser.frequency;
  laser.field_samples = std::make_shared<Samples>(std::move(field));
}

void set_gaussian(Laser& laser, const GaussianPulse& pulse, const Grid& grid) {
  // Beyond these, in units of the 1/e width, lie 1e-6 of the field and 1e-8 of the energy.
  constexpr double reach = 3.7;
  constexpr double spectral_reach = 5.8;
  const double tau = pulse.duration / std::sqrt(2 * std::log(2.0));
  laser.closed_form = [pulse](const Laser& planned, const Dispersion& mesh) {
    return make_gaussian_beam(planned, pulse, mesh);
  };
  laser.unbounded = std::isinf(pulse.waist);
  laser.extent[2] = {-reach * tau, reach * tau};
  laser.band[2] = {-spectral_reach / tau, spectral_reach / tau};
  laser.energy = tau * std::sqrt(pi / 2) / 2;
  for (const int n : {0, 1}) {
    const int axis = laser.lateral(n);
    if (!spans(grid, axis)) continue;
    if (laser.unbounded) {
      laser.endless[n] = laser.direction[axis] == 0;
      if (!laser.endless[n]) laser.extent[n] = projected_box(laser, grid, n);
    } else {
      laser.extent[n] = {-reach * pulse.waist, reach * pulse.waist};
      laser.band[n] = {-spectral_reach / pulse.waist, spectral_reach / pulse.waist};
      laser.energy *= pulse.waist * std::sqrt(pi / 2);
    }
  }
  if (!spans(grid, 2) && !laser.unbounded)
    laser.energy_if_round = laser.energy * pulse.waist * std::sqrt(pi / 2);
  laser.peak = 1 / laser.frequency;
  laser.bandwidth = 2 / tau;
  laser.spread = 1 / pulse.waist;
  laser.time_scale = pulse.duration / 12;
}

void set_file(Laser& laser, const LasyFile& file, const Grid& grid) {
  const bool flat = !spans(grid, 2);
  take_samples(laser, samples_of(file, false, flat));
  if (laser.drives_envelope)
    laser.potential_samples = std::make_shared<Samples>(samples_of(file, true, flat));
  laser.energy *= std::norm(laser.amplitude);
}

/// Samples a profile for the laser. Returns how much higher its periodic images make its peak.
double set_profile(Laser& laser, const PulseProfile& profile, const std::array<bool, 2>& varies,
                   const Grid& grid, Axes periodic_axes) {
  std::array<double, 2> limits{};
  for (const int n : {0, 1}) {
    if (varies[n] && spans(grid, laser.lateral(n)))
      limits[n] = 8 * projected_box(laser, grid, n).farthest() + 200 / laser.frequency;
  }
  const ProfileBounds found = find_bounds(profile, limits);
  laser.continuous = found.endless[2];
  for (const int n : {0, 1}) {
    const int axis = laser.lateral(n);
    if (found.endless[n] && has(periodic_axes, axis) && laser.direction[axis] != 0)
      lay_along_face(laser, grid, periodic_axes);
  }

  std::array<SamplePlan, 3> plans = plans_for(found.extent, laser.frequency);
  if (laser.continuous) plans[2].ends = SamplePlan::Ends::hold_last;
  std::array<SoftEdge, 2> edges{};
  Point peak = found.peak;
  double height = 1;
  for (const int n : {0, 1}) {
    const int axis = laser.lateral(n);
    const bool periodic = has(periodic_axes, axis);
    if (!spans(grid, axis)) continue;
    laser.unbounded = laser.unbounded || found.endless[n];
    if (!found.endless[n]) {
      const double images = periodic ? with_images(laser, profile, found, n, grid.length(axis)) : 1;
      if (images < 1.01) continue;
      require_fitting_tilt(laser, grid, axis);
      laser.unbounded = true;
      height *= images;
    } else if (periodic || (!varies[n] && !grid.cylindrical() && laser.direction[axis] == 0)) {
      laser.endless[n] = true;
      const double from = grid.origin[axis] - laser.focus[axis];
      if (varies[n]) plans[n] = {{from, from + grid.length(axis)}, SamplePlan::Ends::wrap_round, 0};
    } else {
      edges[n] = soft_edge(laser, grid, n);
      plans[n].extent = edges[n].extent();
    }
    if (!plans[n].extent.contains(peak[n])) peak[n] = plans[n].extent.middle();
  }

  const auto checked = [&](const std::vector<Point>& points) {
    std::vector<Complex> values = profile(points);
    for (std::size_t n = 0; n < points.size(); ++n) {
      const auto& [u, v, t] = points[n];
      if (!std::isfinite(std::norm(values[n]))) {
        throw InputError(text("is not finite at ", u, " and ", v, " from the focus and t = ", t,
                              "; make it finite everywhere"));
      }
      values[n] = values[n] * edges[0](u) * edges[1](v);
    }
    return values;
  };
  take_samples(laser, sample(checked, plans, peak));
  laser.peak = found.height / laser.frequency;
  if (!laser.drives_envelope) return height;
  Samples potential = *laser.field_samples;
  const SampleAxis& t = potential.axes[2];
  // Phase steps are taken modulo π, since a change of sign is no shift of frequency.
  for (std::size_t n = 0; n < potential.values.size(); n += t.count)
    weigh_by_frequency(&potential.values[n], 1, t, laser.frequency, -1, pi);
  laser.potential_samples = std::make_shared<Samples>(std::move(potential));
  return height;
}

double radius_at(const Laser& laser, double waist, double distance) {
  return std::hypot(waist, 2 * distance / (laser.frequency * waist));
}

/// Whether a Gaussian pulse, `back` before its focus, reaches over a periodic side.
bool has_images(const Laser& laser, const GaussianPulse& pulse, double back, const Grid& grid,
                Axes periodic) {
  const Point centre = plus(laser.focus, -back, laser.direction);
  const Region box = region_of(grid);
  for (const int axis : {laser.lateral(0), laser.lateral(1)}) {
    if (!has(periodic, axis)) continue;
    const double reach =
        3.2 * radius_at(laser, pulse.waist, back) / std::abs(laser.direction[laser.axis]) +
        (laser.placed ? durations_to_edge * pulse.duration * std::abs(laser.direction[axis]) : 0);
    const bool inside =
        box[axis].contains(centre[axis] - reach) && box[axis].contains(centre[axis] + reach);
    if (std::isinf(pulse.waist) ? laser.direction[axis] != 0 : !inside) return true;
  }
  return false;
}

}  // namespace

PulseFit fit_to_box(Laser& laser, const GivenLaser& given, const Grid& grid, Axes periodic) {
  const bool tilted = std::abs(laser.direction[laser.axis]) < 1;
  const double back = laser.placed ? given.peak_time.value_or(0) : flight_from_face(laser, grid);
  PulseFit fit;
  if (given.gaussian && !(tilted && std::isinf(given.gaussian->waist)))
    fit.transit = gaussian_transit(laser, *given.gaussian, grid);
  if (given.file) {
    set_file(laser, *given.file, grid);
    if (!tilted) fit.transit = {given.file->t.first, given.file->t.last()};
  } else if (given.gaussian && !has_images(laser, *given.gaussian, back, grid, periodic)) {
    set_gaussian(laser, *given.gaussian, grid);
  } else {
    fit.overlap = set_profile(laser, given.profile, given.varies, grid, periodic);
    if (given.by_formula || spans(grid, 2) || laser.unbounded || laser.continuous) return fit;
    const ProfileBounds in_3d = find_bounds(given.profile, {1e6, 1e6});
    laser.energy_if_round =
        sample(given.profile, plans_for(in_3d.extent, laser.frequency), in_3d.peak).energy(false);
  }
  return fit;
}

Interval gaussian_transit(const Laser& laser, const GaussianPulse& pulse, const Grid& grid) {
  // A tilted pulse front reaches the face early on one side, and leaves it late on the other.
  const double cosine = std::abs(laser.direction[laser.axis]);
  const double reach = std::isfinite(pulse.waist)
                           ? 3.5 * radius_at(laser, pulse.waist, flight_from_face(laser, grid))
                           : 0;
  const double half = std::hypot(durations_to_edge * pulse.duration,
                                 reach * std::sqrt(1 - cosine * cosine) / cosine);
  return {-half, half};
}

double flight_from_face(const Laser& laser, const Grid& grid) {
  return (laser.focus[laser.axis] - region_of(grid)[laser.axis][laser.side]) /
         laser.direction[laser.axis];
}

}  // namespace anechoic::app
