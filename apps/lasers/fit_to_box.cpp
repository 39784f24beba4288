#include <anechoic/apps/lasers/beam.hpp>
#include <anechoic/apps/lasers/fit_to_box.hpp>
#include <anechoic/apps/lasers/lasy_samples.hpp>
#include <anechoic/apps/lasers/survey.hpp>
#include <anechoic/apps/support/format.hpp>
#include <anechoic/apps/support/input_error.hpp>
#include <iomanip>

namespace anechoic::app {
namespace {

/// Of the box, along u or v.
Interval shadow_of_box(const Laser& laser, const Grid& grid, int n) {
  const Region box = region_of(grid);
  Interval shadow = Interval::nothing();
  for (Axes corner = 0; corner <= all_axes; ++corner) {
    Point x{};
    for (int axis = 0; axis < 3; ++axis)
      x[axis] = has(corner, axis) ? box[axis].to : box[axis].from;
    shadow.include(dot(plus(x, -1.0, laser.focus), laser.across[n]));
  }
  return shadow;
}

bool spans(const Grid& grid, int axis) { return axis < grid.dimensions() || grid.cylindrical(); }

double fitting_wavenumber(const Laser& laser, const Grid& grid, int axis) {
  const double step = 2 * pi / grid.length(axis);
  return step * std::round(laser.frequency * laser.direction[axis] / step);
}

void lay_along_face(Laser& laser, const Surroundings& box) {
  Point k{};
  for (const int n : {0, 1}) {
    const int axis = laser.lateral(n);
    const bool periodic = has(box.periodic, axis);
    if (periodic) require_fitting_tilt(laser, box, axis);
    k[axis] = periodic ? fitting_wavenumber(laser, box.grid, axis)
                       : laser.frequency * laser.direction[axis];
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
  return {shadow_of_box(laser, grid, n), std::max(2 * wavelength, std::sqrt(wavelength * longest))};
}

/// Σ |profile| over the periodic images of its peak, over the peak.
double with_images(const Laser& laser, const PulseProfile& profile, const Survey& found, int n,
                   double period) {
  const double step = period * laser.across[n][laser.lateral(n)];
  double sum = found.height;
  for (const int sign : {-1, 1}) {
    Point at = found.peak;
    for (at[n] += sign * step; found.extent[n].contains(at[n]); at[n] += sign * step)
      sum += std::abs(profile(at));
  }
  return sum / found.height;
}

std::array<SamplePlan, 3> plans_for(const Region& extent, double frequency) {
  using Ends = SamplePlan::Ends;
  // Finer details do not travel, or are no envelope.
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

}  // namespace

void require_fitting_tilt(const Laser& laser, const Surroundings& box, int axis) {
  const double wanted = laser.frequency * laser.direction[axis];
  if (std::abs(wanted - fitting_wavenumber(laser, box.grid, axis)) < 1e-3 * laser.frequency) return;
  const double step = 2 * pi / box.grid.length(axis);
  const double sine = std::sqrt(1 - std::pow(laser.direction[laser.axis], 2));
  std::vector<std::string> angles;
  const double below = std::floor(std::abs(wanted) / step);
  for (int n = -1; n <= 2; ++n) {
    const double fits = sine * (below + n) * step / std::abs(wanted);
    if (fits >= 0 && fits < 1)
      angles.push_back(text(std::setprecision(4), std::asin(fits) * 180 / pi));
  }
  throw InputError(text("its tilt does not fit the periodic ", box.grid.axis_name(axis),
                        "; the nearest angles that do are ", join(angles, ", "),
                        " degrees, or make that length a multiple of ", 2 * pi / std::abs(wanted)));
}

void set_gaussian(Laser& laser, const GaussianPulse& pulse, const Surroundings& box) {
  // Beyond these, in units of the 1/e width, lie 1e-6 of the field and 1e-8 of the energy.
  constexpr double reach = 3.7;
  constexpr double spectral_reach = 5.8;
  const double tau = pulse.duration / std::sqrt(2 * std::log(2.0));
  laser.gaussian = pulse;
  laser.unbounded = std::isinf(pulse.waist);
  laser.extent[2] = {-reach * tau, reach * tau};
  laser.band[2] = {-spectral_reach / tau, spectral_reach / tau};
  laser.energy = tau * std::sqrt(pi / 2) / 2;
  for (const int n : {0, 1}) {
    const int axis = laser.lateral(n);
    if (!spans(box.grid, axis)) continue;
    if (laser.unbounded) {
      laser.endless[n] = laser.direction[axis] == 0;
      if (!laser.endless[n]) laser.extent[n] = shadow_of_box(laser, box.grid, n);
    } else {
      laser.extent[n] = {-reach * pulse.waist, reach * pulse.waist};
      laser.band[n] = {-spectral_reach / pulse.waist, spectral_reach / pulse.waist};
      laser.energy *= pulse.waist * std::sqrt(pi / 2);
    }
  }
  if (!spans(box.grid, 2) && !laser.unbounded)
    laser.energy_if_round = laser.energy * pulse.waist * std::sqrt(pi / 2);
  laser.peak = 1 / laser.frequency;
  laser.bandwidth = 2 / tau;
  laser.spread = 1 / pulse.waist;
  laser.time_scale = pulse.duration / 12;
}

void set_file(Laser& laser, const LasyFile& file, const Surroundings& box) {
  const bool flat = !spans(box.grid, 2);
  take_samples(laser, samples_of(file, false, flat));
  if (laser.drives_envelope)
    laser.potential_samples = std::make_shared<Samples>(samples_of(file, true, flat));
}

double set_profile(Laser& laser, const PulseProfile& profile, const std::array<bool, 2>& varies,
                   const Surroundings& box) {
  const Grid& grid = box.grid;
  std::array<double, 2> limits{};
  for (const int n : {0, 1}) {
    if (varies[n] && spans(grid, laser.lateral(n)))
      limits[n] = 8 * shadow_of_box(laser, grid, n).farthest() + 200 / laser.frequency;
  }
  const Survey found = survey(profile, limits);
  laser.continuous = found.endless[2];
  for (const int n : {0, 1}) {
    const int axis = laser.lateral(n);
    if (found.endless[n] && has(box.periodic, axis) && laser.direction[axis] != 0)
      lay_along_face(laser, box);
  }

  std::array<SamplePlan, 3> plans = plans_for(found.extent, laser.frequency);
  if (laser.continuous) plans[2].ends = SamplePlan::Ends::hold_last;
  std::array<SoftEdge, 2> edges{};
  Point peak = found.peak;
  double height = 1;
  for (const int n : {0, 1}) {
    const int axis = laser.lateral(n);
    const bool periodic = has(box.periodic, axis);
    if (!spans(grid, axis)) continue;
    laser.unbounded = laser.unbounded || found.endless[n];
    if (!found.endless[n]) {
      const double images = periodic ? with_images(laser, profile, found, n, grid.length(axis)) : 1;
      if (images < 1.01) continue;
      require_fitting_tilt(laser, box, axis);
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

  const auto checked = [&](const Point& at) {
    const Signal value = profile(at);
    if (!std::isfinite(std::norm(value))) {
      throw InputError(text("is not finite at ", at[0], " and ", at[1],
                            " from the focus and t = ", at[2], "; make it finite everywhere"));
    }
    return value * edges[0](at[0]) * edges[1](at[1]);
  };
  take_samples(laser, sample(checked, plans, peak));
  laser.peak = found.height / laser.frequency;
  if (!laser.drives_envelope) return height;
  Samples potential = *laser.field_samples;
  const SampleAxis& t = potential.axes[2];
  // A change of sign is no frequency.
  for (std::size_t n = 0; n < potential.values.size(); n += t.count)
    weigh_by_frequency(&potential.values[n], 1, t, laser.frequency, -1, pi);
  laser.potential_samples = std::make_shared<Samples>(std::move(potential));
  return height;
}

double energy_of(const PulseProfile& profile, double frequency) {
  const Survey found = survey(profile, {1e6, 1e6});
  return sample(profile, plans_for(found.extent, frequency), found.peak).energy(false);
}

}  // namespace anechoic::app
