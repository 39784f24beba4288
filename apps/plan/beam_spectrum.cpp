#include <algorithm>
#include <anechoic/apps/plan/beam_spectrum.hpp>
#include <anechoic/pml/cut_off.hpp>
#include <cmath>
#include <complex>

namespace anechoic::app {
namespace {

constexpr int scattering_steps = 256;

double face_position(const Grid& grid, int axis, int side) {
  return grid.position(axis, side == low ? 0 : grid.cells[axis]);
}

/// 1/waist of a Gaussian beam whose spectrum holds that of the laser.
double covering_spread(const Laser& laser) {
  constexpr double band_of_gaussian = 5.8;
  return std::max({laser.spread, laser.band[0].farthest() / band_of_gaussian,
                   laser.band[1].farthest() / band_of_gaussian});
}

}  // namespace

BeamSpectrum::BeamSpectrum(const Settings& settings, const Laser& laser, const Grid& track,
                           int axis, int side)
    : laser_(laser),
      axis_(axis),
      round_(track.cylindrical()),
      particles_(!settings.species.empty()),
      cell_size_(track.cell_size[axis]),
      distance_(std::max(std::abs(face_position(settings.grid, axis, side) - laser.focus[axis]),
                         3 * cell_size_)),
      spread_(covering_spread(laser)),
      unforeseen_(particles_          ? 0.1
                  : laser.closed_form ? 3e-3
                                      : 1e-2) {
  if (laser.closed_form && laser.direction[axis] == 0) {
    const double from_focus =
        laser.placed
            ? laser.peak_time
            : laser.focus[laser.axis] - face_position(settings.grid, laser.axis, laser.side);
    width_ = std::hypot(1 / laser.spread, 2 * laser.spread * from_focus / laser.frequency);
    // A short pulse's long waves are wider than its carrier, and the strongest on the face.
    const double at_carrier = std::pow(distance_ / width_, 2);
    const double colours = std::max(laser.bandwidth / laser.frequency, 1e-9);
    const double redder = std::min(1.0, at_carrier * colours * colours / 2);
    if (laser.placed || !laser.faces[axis][side])
      rim_ = std::exp(-at_carrier * (1 - redder) - std::pow(redder / colours, 2));
  }
  add_scattering(settings, track, side);
  // A wake focuses the beam, down to a waist of about 2/kp.
  if (particles_)
    spread_ = std::hypot(spread_, std::sqrt(settings.particles.frequency_squared_ahead) / 2);
}

// In Born's approximation, an uneven density n puts the transform of n u, over k², into the waves
// of a beam u. A kink or an edge so reaches wavenumbers that the beam itself does not have.
void BeamSpectrum::add_scattering(const Settings& settings, const Grid& track, int side) {
  const Formula density = settings.density_for_layers();
  if (density.zero() || !density.uses(axis_)) return;
  const int cells = track.cells[axis_];
  const double width = std::isfinite(width_) ? 1.2 * width_ : distance_;
  scattered_.assign(scattering_steps + 1, 0);
  const int lines = density.uses(laser_.axis) ? 16 : 1;
  for (int line = 0; line < lines; ++line) {
    Formula::Arguments on_beam{laser_.focus[0], laser_.focus[1], laser_.focus[2], 0};
    on_beam[laser_.axis] =
        track.origin[laser_.axis] + track.length(laser_.axis) * std::pow((line + 1.0) / lines, 2);
    std::vector<Formula::Arguments> at(cells + 1, on_beam);
    for (int j = 0; j <= cells; ++j) at[j][axis_] = track.position(axis_, j);
    std::vector<double> values;
    density.evaluate(at, values);
    const double densest = *std::max_element(values.begin(), values.end());
    // A slanted edge reflects that share, in any direction.
    if (lines > 1) unforeseen_ = std::max(unforeseen_, densest / std::pow(2 * laser_.frequency, 2));
    const double on_face = side == low ? values.front() : values.back();
    refraction_ = std::max(refraction_, densest - on_face);
    const auto middle = static_cast<std::size_t>(std::clamp(
        std::round((laser_.focus[axis_] - track.origin[axis_]) / cell_size_), 0.0, 1.0 * cells));
    // A wake empties its channel, and may so let the light out.
    const double depth = particles_ ? 0 : std::max(0.0, on_face - values[middle]);
    depth_ = line == 0 ? depth : std::min(depth_, depth);
    for (int j = 0; j <= cells; ++j) {
      values[j] = (values[j] - on_face) * cell_size_ / (std::sqrt(pi) * width) *
                  std::exp(-std::pow((at[j][axis_] - laser_.focus[axis_]) / width, 2));
    }
    for (int step = 1; step <= scattering_steps; ++step) {
      const double phase = pi * step / scattering_steps;
      const std::complex<double> turn = std::polar(1.0, phase);
      std::complex<double> sum = 0;
      for (int j = cells; j >= 0; --j) sum = sum * turn + values[j];
      // With modes the line is half of a diameter.
      const double transform = round_ ? std::abs(2 * sum.real() - values[0]) : std::abs(sum);
      const double k = 2 * std::sin(phase / 2) / cell_size_;
      scattered_[step] = std::max(scattered_[step], std::min(1.0, transform / (k * k)));
    }
  }
  // The transform's zeros move as the beam changes.
  for (int step = scattering_steps; step > 0; --step)
    scattered_[step - 1] = std::max(scattered_[step - 1], scattered_[step]);
}

double BeamSpectrum::scattered(double wavenumber) const {
  if (scattered_.empty()) return 0;
  return scattered_[static_cast<std::size_t>(std::min(1.0, wavenumber * cell_size_ / pi) *
                                             scattering_steps)];
}

// Slow waves arrive late, when the beam has spread. A round wall focuses what it sends back.
double BeamSpectrum::dilution(double wavenumber) const {
  const double x = wavenumber / spread_;
  const double flat = std::sqrt(x / (spread_ * distance_));
  const double focused = round_ ? std::min(x * flat, 5.0) : 0;
  return std::max(focused, std::min(1.0, round_ && !particles_ ? flat * flat : flat));
}

double BeamSpectrum::clearance() const { return std::max(distance_ / 2, distance_ - 1.5 * width_); }

double BeamSpectrum::amplitude(double wavenumber, double frequency) const {
  const double inside = std::sqrt(std::max(0.0, wavenumber * wavenumber + depth_ - refraction_));
  const double own = std::max(0.0, inside - frequency * std::abs(laser_.direction[axis_]));
  // All frequencies of a Gaussian pulse have one Rayleigh length, and those of others one spot.
  const double bluer = frequency / laser_.frequency;
  const double x =
      own / spread_ / std::sqrt(laser_.closed_form && !particles_ ? bluer : std::max(1.0, bluer));
  // The terms beyond the paraxial beam lift the flanks of its spectrum.
  const double gaussian = (1 + x * x / 4) * std::exp(-x * x / 4);
  return std::max({gaussian, scattered(own), rim_ / std::max(1.0, x)});
}

double BeamSpectrum::weight(double wavenumber, double frequency) const {
  const double phase = wavenumber * cell_size_;
  // Next to the axis the mesh departs from Bessel's functions, which stirs up all of its waves.
  const double from_axis =
      round_ ? 2e-2 * std::pow(spread_ * cell_size_ / std::max(1.0, phase), 2) : 0;
  return pml::mobility(phase) *
         std::max({std::min(1.0, amplitude(wavenumber, frequency) * dilution(wavenumber)),
                   from_axis, unforeseen_ * pml::resolved_share(phase)});
}

}  // namespace anechoic::app
