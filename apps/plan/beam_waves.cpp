#include <algorithm>
#include <anechoic/apps/plan/beam_spectrum.hpp>
#include <anechoic/apps/plan/beam_waves.hpp>
#include <anechoic/apps/plan/layer_collisions.hpp>
#include <anechoic/apps/plan/window_lag.hpp>
#include <anechoic/pml/cut_off.hpp>
#include <anechoic/pml/grazing.hpp>

namespace anechoic::app {
namespace {

/// The box lengths that a window without a stop is taken to go at least.
constexpr double sure_lengths = 6;

/// One laser at one face. A wave's slope is its speed towards the face.
class BeamAtFace {
 public:
  BeamAtFace(const Settings& settings, const Laser& laser, const Grid& track, int axis, int side,
             const Interval& density)
      : settings_(settings),
        axis_(axis),
        laser_(laser),
        spectrum_(settings, laser, track, axis, side),
        collisions_(settings, track, axis, side),
        shape_(pml::layer_across(axis, 1, settings.grid, settings.dt, settings.maxwell->stencil)),
        density_(density),
        particles_(!settings.species.empty()) {}

  double clipped() const { return spectrum_.rim() / 2; }

  /// That of the light which gets from the beam's middle to the face by the end of a path.
  double least_slope(double path) const {
    const double resolved = 0.5 / std::max(1.0, laser_.frequency * shape_.cell_size);
    return std::min(std::max(spectrum_.distance() / path, 1e-4), resolved);
  }

  /// That above which the light is too weak to name.
  double most_slope() const {
    double slope = std::min(1.0, 2 / (shape_.cell_size * laser_.frequency));
    while (slope > 1e-3 && spectrum_.weight(slope * laser_.frequency, laser_.frequency) < 0.02)
      slope /= 1.05;
    return slope;
  }

  /// The waves that arrive within a path. The run may well end after `sure` of it, so those that
  /// arrive later count less.
  std::vector<pml::WeightedWave> waves_within(double path, double sure) const {
    std::vector<pml::WeightedWave> waves;
    const double width = std::max(laser_.bandwidth / laser_.frequency, 0.1);
    // Particles redden the light and add harmonics, and their wake has low frequencies.
    const double floor = particles_ ? 1 : 0.01;
    for (const double ratio : {0.1, 0.3, 0.5, 0.7, 0.85, 1.0, 1.15, 1.3, 1.55, 2.0}) {
      const double weight =
          std::max(std::exp(-std::pow((ratio - 1) / width, 2)), floor * pml::Band{}.weight(ratio));
      add_frequency(waves, ratio * laser_.frequency, weight, path, sure);
      if (ratio < 0.6 || ratio > 1.4) continue;
      add_decaying(waves, ratio * laser_.frequency, weight * discount(path, sure), path);
      if (sure < path / 2) add_decaying(waves, ratio * laser_.frequency, weight, sure);
    }
    if (settings_.grid.cylindrical() && laser_.placed) add_from_axis(waves, path);
    // The echoes of neighbouring waves, and of two faces, add up.
    for (pml::WeightedWave& wave : waves) wave.weight = std::min(1.0, 1.5 * wave.weight);
    return waves;
  }

 private:
  static double discount(double arrival, double sure) {
    return std::pow(std::min(1.0, sure / arrival), 1.5);
  }

  void add_decaying(std::vector<pml::WeightedWave>& waves, double frequency, double strength,
                    double path) const {
    const double distance = spectrum_.distance();
    for (pml::WeightedWave wave : pml::decaying_waves(
             {frequency, spectrum_.waist(), distance, distance / least_slope(path), density_.to})) {
      wave.weight *= strength * spectrum_.amplitude(0, frequency);
      add_with_collisions(waves, wave, path);
    }
  }

  // What a placed pulse stirs up at the axis keeps its wavenumber along x, and not its frequency.
  void add_from_axis(std::vector<pml::WeightedWave>& waves, double path) const {
    for (int step = 3; step < 20; ++step) {
      const double across = 0.1 * step / shape_.cell_size;
      const double along = laser_.frequency * (1 + (step % 3 - 1) * 0.1);
      const double sine = std::sqrt(along * along + across * across + density_.to) * shape_.dt / 2;
      if (across < along / 2 || sine >= 1) continue;
      pml::WeightedWave wave{
          {2 / shape_.dt * std::asin(sine), std::atan2(along, across)}, 1, 0, density_.to};
      const double phase = pml::phase_per_cell(shape_, wave);
      if (std::isnan(phase)) continue;
      wave.weight = spectrum_.weight(phase / shape_.cell_size, laser_.frequency) *
                    share_in_window(settings_, axis_, wave, phase, 2 * spectrum_.distance());
      add_with_collisions(waves, wave, std::min(path, spectrum_.distance()));
    }
  }

  void add_with_collisions(std::vector<pml::WeightedWave>& waves, pml::WeightedWave wave,
                           double arrival) const {
    const Interval spread = collisions_.spread_after(arrival);
    wave.spread = spread.to;
    waves.push_back(wave);
    wave.spread = spread.from;
    if (spread.from < spread.to / 2) waves.push_back(wave);
  }

  void add_frequency(std::vector<pml::WeightedWave>& waves, double frequency, double strength,
                     double path, double sure) const {
    const double least = least_slope(path);
    const double speed = std::sqrt(1 - density_.to / (frequency * frequency));
    const double flattest = least / 1.3;
    if (!(speed > std::max(0.3, flattest))) return;
    const pml::Band band{frequency, frequency, 0, std::acos(flattest / speed)};
    for (const double angle : pml::carried_angles(band, shape_, frequency, density_.to)) {
      pml::WeightedWave wave{{frequency, angle}, strength, 0, density_.to};
      const double wavenumber = pml::phase_per_cell(shape_, wave) / shape_.cell_size;
      if (std::isnan(wavenumber)) continue;
      const double slope = speed * std::cos(angle);
      // Light that starts nearer to the face arrives on a lower slope.
      const double arriving = std::pow(std::min(1.0, slope / least), spectrum_.guided() ? 3 : 5);
      wave.weight *= arriving * discount(std::min(path, spectrum_.distance() / slope), sure) *
                     spectrum_.weight(wavenumber, frequency);
      // A round echo is at its strongest once it is back on the axis.
      const double crossing = spectrum_.distance() * (settings_.grid.cylindrical() ? 2 : 1);
      wave.weight *=
          share_in_window(settings_, axis_, wave, wavenumber * shape_.cell_size, crossing);
      if (wave.weight > 1e-9) add_with_collisions(waves, wave, spectrum_.clearance() / slope);
    }
  }

  const Settings& settings_;
  int axis_;
  const Laser& laser_;
  BeamSpectrum spectrum_;
  LayerCollisions collisions_;
  pml::Layer shape_;
  Interval density_;
  bool particles_;
};

/// How far a laser's light goes along the faces beside it.
double path_of(const Laser& laser, const Settings& settings, const Grid& track) {
  const Face& ahead = settings.maxwell->faces[laser.axis][1 - laser.side];
  const double box = settings.grid.length(laser.axis);
  if (ahead.boundary == Boundary::periodic) return 30 * box;
  return track.length(laser.axis) + (ahead.absorbs() ? 0 : box);
}

void add_all(std::vector<pml::WeightedWave>& waves, const std::vector<pml::WeightedWave>& more) {
  waves.insert(waves.end(), more.begin(), more.end());
}

}  // namespace

bool has_beams_along(const Settings& settings, int axis, double peak_density) {
  const MaxwellSettings& maxwell = *settings.maxwell;
  if (!maxwell.currents.empty() || !maxwell.initial_e.empty() || !maxwell.initial_b.empty())
    return false;
  bool any = false;
  for (const Laser& laser : settings.lasers) {
    if (!laser.drives_maxwell) continue;
    any = true;
    if (std::abs(laser.direction[axis]) > 0.2 || laser.unbounded || !(laser.spread > 0) ||
        peak_density > 0.3 * laser.frequency * laser.frequency)
      return false;
  }
  return any;
}

FaceWaves beam_waves(const Settings& settings, const Grid& track, const pml::Band& band, int axis,
                     int side, const Interval& density) {
  FaceWaves face{{band.min_frequency, band.max_frequency, pi / 2, 0}, {}};
  for (const Laser& laser : settings.lasers) {
    if (!laser.drives_maxwell) continue;
    const BeamAtFace beam(settings, laser, track, axis, side, density);
    const double box = settings.grid.length(laser.axis);
    const double path = path_of(laser, settings, track);
    const double least = beam.least_slope(path);
    // Tuning cannot go by the run's end, which a restart may change. The prediction can.
    const bool endless = settings.window_travel() > 0 && std::isinf(settings.window->stop);
    const bool hedged = endless && !settings.maxwell->layers.echo;
    add_all(face.waves, beam.waves_within(path, hedged ? sure_lengths * box : path));
    if (endless) {
      const double travel = settings.window->distance(settings.time_at(settings.steps));
      const double gone = laser.axis == 0 ? box + travel : path;
      add_all(face.sent, beam.waves_within(gone, gone));
      face.outruns_tuning = face.outruns_tuning || gone > sure_lengths * box;
    }
    // The current of a charge that leaves is matched for κ = 1 only.
    if (settings.species.empty()) face.kappa_per_sigma = 0.35 / laser.frequency;
    face.clipped = std::max(face.clipped, beam.clipped());
    face.band.max_angle = std::max(face.band.max_angle, std::acos(least));
    face.band.min_angle =
        std::min(face.band.min_angle, std::acos(std::max(least, beam.most_slope())));
  }
  return face;
}

}  // namespace anechoic::app
