// A dipole's field at a distance d is a sum of waves with the normal wavenumbers k cos θ + i t,
// which decay as exp(−t d) on their way. Far from it only small t count, and near it t ≈ 1/d.
#include <anechoic/apps/plan/bands.hpp>
#include <anechoic/apps/plan/beam_waves.hpp>
#include <anechoic/apps/plan/sampling.hpp>
#include <anechoic/apps/plan/spectrum.hpp>
#include <anechoic/apps/plan/waves.hpp>
#include <anechoic/apps/plan/window_lag.hpp>
#include <anechoic/pml/cut_off.hpp>

namespace anechoic::app {
namespace {

using Lines = std::map<int, double>;

constexpr std::array<double, 6> decays_over_distance{0.08, 0.25, 0.7, 2, 5, 10};
constexpr double negligible = 1e-8;

void raise_to(double& weight, double at_least) { weight = std::max(weight, at_least); }

double near_weight(double frequency, double decay, double distance) {
  return (frequency * frequency + decay * decay) * std::exp(-decay * distance);
}

/// The distance from each face to where some formulas first reach a tenth of their peak.
class Clearance {
 public:
  void add(const Formula& formula, const Grid& grid, const Box& box, Stagger stagger) {
    for_each_sample(
        formula, grid, box, stagger,
        [&](const Formula::Arguments& at, double value) {
          peak_ = std::max(peak_, std::abs(value));
          for (int axis = 0; axis < grid.dimensions() && std::abs(value) > peak_ / 10; ++axis) {
            raise_to(projections_[axis][at[axis]], std::abs(value));
            if (!formula.uses(axis)) raise_to(projections_[axis][HUGE_VAL], std::abs(value));
          }
        },
        2e6);
  }

  double peak() const { return peak_; }

  /// The distance is at least three cells, since the mesh holds no finer field.
  double operator()(const Grid& grid, int axis, int side) const {
    double distance = grid.length(axis);
    for (const auto& [position, size] : projections_[axis]) {
      if (size <= peak_ / 10) continue;
      distance = std::min(distance, side == low ? position - grid.origin[axis]
                                                : grid.position(axis, grid.cells[axis]) - position);
    }
    return std::max(distance, 3 * grid.cell_size[axis]);
  }

 private:
  double peak_ = 0;
  std::array<std::map<double, double>, 3> projections_;
};

struct Antenna {
  Clearance clearance;
  ChargeSpectrum spectrum;
};

/// The amplitudes at one face, relative to the strongest.
struct Arrivals {
  Lines far;
  Lines near;  ///< To be multiplied by near_weight().
  double lasting = 0;
  double distance = HUGE_VAL;

  void add(const ChargeSpectrum& spectrum, double from, const pml::Band& band) {
    distance = std::min(distance, from);
    const double closest = near_weight(0, 2 / from, from);
    // An abrupt start has all frequencies, but a source of finite size does not send the highest.
    const auto sent = [&](int line, double charge) {
      return charge *
             std::min(1.0, std::pow(1.5 * band.max_frequency / frequency_of_line(line), 12));
    };
    double far_peak = 0;
    double peak = spectrum.lasting * closest;
    for (const auto& [line, charge] : spectrum.lines) {
      raise_to(far_peak, sent(line, charge) * near_weight(frequency_of_line(line), 0, from));
      raise_to(peak, std::max(far_peak, sent(line, charge) * closest));
    }
    if (far_peak == 0) return;
    raise_to(lasting, spectrum.lasting / peak);
    for (const auto& [line, charge] : spectrum.lines) {
      raise_to(near[line], sent(line, charge) / peak);
      // What is radiated counts even where the near field dwarfs it.
      raise_to(far[line], sent(line, charge) * near_weight(frequency_of_line(line), 0, from) /
                              std::min(peak, 100 * far_peak));
    }
  }
};

/// Which waves count on an axis whose cells are wider than the mesh's finest.
class CoarseAxis {
 public:
  CoarseAxis(const Settings& settings, int axis, int side)
      : shape_(pml::layer_across(axis, 1, settings.grid, settings.dt, settings.maxwell->stencil)),
        chosen_(settings.maxwell->layers.min_angle[axis][side].value_or(0) > 0) {
    const Grid& grid = settings.grid;
    fineness_ =
        *std::min_element(grid.cell_size.begin(), grid.cell_size.begin() + grid.dimensions()) /
        shape_.cell_size;
    if (fineness_ == 1) return;
    spread_ = source_wavenumber(settings, axis);
    for (const Laser& laser : settings.lasers) {
      if (!laser.drives_maxwell) continue;
      raise_to(spread_, laser.spread);
      raise_to(aimed_, laser.frequency * std::abs(laser.direction[axis]));
    }
  }

  /// Adds a frequency at the angles of a band.
  void add(std::vector<pml::WeightedWave>& waves, const pml::Band& band, double frequency,
           double weight, double density) const {
    for (const double angle :
         fineness_ == 1 ? band.angles() : pml::carried_angles(band, shape_, frequency, density)) {
      pml::WeightedWave wave{{frequency, angle}, weight, 0, density};
      if (fineness_ < 1) wave.weight *= share(pml::phase_per_cell(shape_, wave));
      if (wave.weight > 0) waves.push_back(wave);
    }
  }

  /// Leaves out of a band the steep waves that do not count.
  void narrow(pml::Band& band) const {
    const double frequency = band.max_frequency;
    if (fineness_ == 1 || share(pml::phase_per_cell(shape_, {{frequency, band.min_angle}})) > 0.1)
      return;
    double steepest = band.max_angle;
    for (const double angle : pml::carried_angles(band, shape_, frequency)) {
      if (share(pml::phase_per_cell(shape_, {{frequency, angle}})) > 0.1)
        steepest = std::min(steepest, angle);
    }
    band.min_angle = steepest;
  }

 private:
  double share(double phase) const {
    if (std::isnan(phase)) return 0;
    const double beside_aim = std::max(0.0, phase / shape_.cell_size - aimed_);
    const double sent = chosen_ || beside_aim == 0 ? 1
                        : spread_ > 0 ? std::exp(-std::pow(beside_aim / spread_, 2) / 4)
                                      : 0;
    // On the finest cells the frequency's own weight has seen to both.
    return std::max(sent * pml::mobility(phase) / pml::mobility(phase * fineness_),
                    pml::resolved_share(phase) / pml::resolved_share(phase * fineness_));
  }

  pml::Layer shape_;
  bool chosen_;  ///< The deck names the steepest angle.
  double fineness_ = 1;
  double spread_ = 0;
  double aimed_ = 0;
};

Grid track_of(const Settings& settings) {
  Grid track = settings.grid;
  track.cells[0] += static_cast<int>(std::min(settings.window_travel() / track.cell_size[0], 1e8));
  return track;
}

class MaxwellWaves {
 public:
  explicit MaxwellWaves(const Settings& settings)
      : settings_(settings),
        grid_(settings.grid),
        bands_(maxwell_bands(settings)),
        track_(track_of(settings)),
        density_(settings.density_for_layers()) {
    const pml::Band& band = bands_[0][low];
    for (const CurrentSettings& current : settings.maxwell->currents) {
      Antenna& antenna = antennas_.emplace_back();
      for (const ComponentFormula& formula : current.density) {
        antenna.clearance.add(formula.value, grid_,
                              formula_box(formula, grid_, FieldKind::electric),
                              grid_.stagger(FieldKind::electric, formula.component));
      }
      antenna.spectrum = charge_spectrum(current.time, settings.dt, band.max_frequency,
                                         band.min_frequency / 100, 3 * band.max_frequency);
    }
    if (has_plasma()) matter_.add(density_, grid_, track_.closed_box(0), 0);
  }

  FaceWaves on_face(int axis, int side) const {
    const Interval density = density_on_face(axis, side);
    if (!has_beams_along(settings_, axis, matter_.peak()))
      return from_any_source(axis, side, density);
    FaceWaves beams = beam_waves(settings_, track_, bands_[axis][side], axis, side, density);
    const LayerSettings& given = settings_.maxwell->layers;
    if (!given.frequencies && !given.min_angle[axis][side] && !given.max_angle[axis][side])
      return beams;
    FaceWaves chosen = from_any_source(axis, side, density);
    chosen.sent = beams.sent.empty() ? beams.waves : beams.sent;
    chosen.clipped = beams.clipped;
    return chosen;
  }

 private:
  FaceWaves from_any_source(int axis, int side, const Interval& density) const {
    FaceWaves face{bands_[axis][side], {}};
    const Arrivals arrivals = arrivals_at(axis, side);
    for (const auto& [line, weight] : arrivals.far) {
      if (weight < 0.5) continue;
      face.band.min_frequency = std::min(face.band.min_frequency, frequency_of_line(line));
      raise_to(face.band.max_frequency, frequency_of_line(line));
    }
    const CoarseAxis coarse(settings_, axis, side);
    add_travelling(face, arrivals, bands_[axis][side], coarse, density.to);
    if (density.from < 0.9 * density.to)
      add_travelling(face, arrivals, bands_[axis][side], coarse, density.from);
    coarse.narrow(face.band);
    const double crossing = grid_.length(axis) / (grid_.cylindrical() ? 2 : 4);
    for (pml::WeightedWave& wave : face.waves)
      wave.weight *= share_in_window(settings_, axis, wave, 0, crossing);
    add_near(face, arrivals, density.to);
    add_scattered(face, axis, side, density);
    return face;
  }

  bool has_plasma() const { return settings_.plasma || !density_.zero(); }

  Arrivals arrivals_at(int axis, int side) const {
    const pml::Band& band = bands_[axis][side];
    Arrivals arrivals;
    for (const Antenna& antenna : antennas_) {
      if (antenna.clearance.peak() > 0)
        arrivals.add(antenna.spectrum, antenna.clearance(grid_, axis, side), band);
    }
    for (const Laser& laser : settings_.lasers) {
      if (!laser.drives_maxwell) continue;
      const double width = laser.bandwidth > 0 ? std::max(laser.bandwidth, 0.1 * laser.frequency)
                                               : 0.25 * laser.frequency;
      for (int line = line_of_frequency(laser.frequency / 3);
           line <= line_of_frequency(3 * laser.frequency); ++line)
        raise_to(arrivals.far[line],
                 std::exp(-std::pow((frequency_of_line(line) - laser.frequency) / width, 2)));
    }
    if (settings_.maxwell->layers.frequencies) arrivals.far.clear();
    return arrivals;
  }

  /// The lowest and highest density of the plasma that a face meets.
  Interval density_on_face(int axis, int side) const {
    if (!has_plasma()) return {0, 0};
    const Box all = track_.closed_box(0);
    Interval density{HUGE_VAL, 0};
    for_each_sample(
        density_, grid_,
        axis == 0 && settings_.window ? all : all.plane(axis, side == low ? 0 : grid_.cells[axis]),
        0,
        [&](const Formula::Arguments& /*at*/, double value) {
          density = {std::clamp(value, 0.0, density.from), std::max(density.to, value)};
        },
        1e5);
    return density;
  }

  /// Beside the sources' spectrum the whole band has a floor, which is high if the spectrum is
  /// unknown or matter will change it.
  double floor() const {
    const MaxwellSettings& maxwell = *settings_.maxwell;
    const bool known = !settings_.plasma && settings_.species.empty() &&
                       maxwell.initial_e.empty() && maxwell.initial_b.empty() &&
                       !maxwell.layers.frequencies &&
                       !(antennas_.empty() && settings_.lasers.empty());
    return known ? 0.1 : 1;
  }

  void add_travelling(FaceWaves& face, const Arrivals& arrivals, const pml::Band& band,
                      const CoarseAxis& coarse, double density) const {
    const auto add = [&](double frequency) {
      const auto line = arrivals.far.find(line_of_frequency(frequency));
      const double sent = line == arrivals.far.end() ? 0 : line->second;
      const double speed_squared = 1 - density / (frequency * frequency);
      if (speed_squared <= 0) {
        const double reaching =
            sent * std::exp(-frequency * std::sqrt(-speed_squared) * arrivals.distance);
        if (reaching > negligible) face.waves.push_back({{frequency, 0}, reaching, 0, density});
        return;
      }
      // Close to the cut-off a wave hardly moves, and no layer of finite thickness absorbs it.
      const double weight = std::max(sent, floor() * band.weight(frequency)) *
                            std::min(1.0, std::pow(speed_squared / 0.1, 2));
      if (speed_squared < 0.009) return;
      coarse.add(face.waves, band, frequency, weight, density);
    };
    const int first = line_of_frequency(face.band.min_frequency);
    const int last = line_of_frequency(face.band.max_frequency);
    for (const int below : {36, 20, 12, 8, 5, 3, 1}) add(frequency_of_line(first - below));
    for (int line = first; line <= last + 6; line += 1 + (last - first) / 20)
      add(frequency_of_line(line));
    for (const double speed : {0.1, 0.15, 0.22, 0.33}) {
      if (density > 0) add(std::sqrt(density / (1 - speed * speed)));
    }
  }

  static void add_decaying(std::vector<pml::WeightedWave>& waves, const pml::Band& band,
                           double frequency, double amplitude, double distance, double density) {
    const double screening = std::sqrt(std::max(0.0, density - frequency * frequency));
    for (const double decay : decays_over_distance) {
      const double weight = amplitude * near_weight(frequency, decay / distance, distance) *
                            std::exp(-screening * distance);
      if (weight < negligible) continue;
      waves.push_back(
          {{frequency, band.min_angle}, std::min(weight, 1.0), decay / distance, density});
      if (frequency * distance > 0.3 && screening == 0)
        waves.push_back(
            {{frequency, band.max_angle}, std::min(weight, 1.0), decay / distance, density});
    }
  }

  static void add_near(FaceWaves& face, const Arrivals& arrivals, double density) {
    if (arrivals.near.empty()) return;
    face.source_distance = arrivals.distance;
    for (const auto& [line, amplitude] : arrivals.near) {
      if (line % 3 == 0)
        add_decaying(face.waves, face.band, frequency_of_line(line), amplitude, arrivals.distance,
                     density);
    }
    add_decaying(face.lasting, face.band, 1e-9 / arrivals.distance, arrivals.lasting,
                 arrivals.distance, density);
  }

  /// Where a plasma is uneven it scatters like a source, as strong as its contrast.
  void add_scattered(FaceWaves& face, int axis, int side, const Interval& on_face) const {
    if (!has_plasma() || (axis == 0 && settings_.window)) return;
    const double frequency = std::sqrt(face.band.min_frequency * face.band.max_frequency);
    const double distance = matter_(grid_, axis, side);
    const double contrast =
        std::min(1.0, (matter_.peak() - on_face.from) / (frequency * frequency));
    if (distance * frequency > 2 * pi) return;
    const double reach = std::max(distance, 1 / frequency);
    add_decaying(face.waves, face.band, frequency, 0.1 * contrast / (frequency * frequency), reach,
                 on_face.from);
  }

  const Settings& settings_;
  const Grid& grid_;
  ByFace<pml::Band> bands_;
  Grid track_;
  std::vector<Antenna> antennas_;
  Formula density_;
  Clearance matter_;
};

}  // namespace

ByFace<FaceWaves> maxwell_waves(const Settings& settings) {
  const MaxwellWaves waves(settings);
  ByFace<FaceWaves> faces;
  for (const auto& [axis, side] : faces_of(settings.grid)) {
    if (settings.maxwell->faces[axis][side].layer_cells > 0)
      faces[axis][side] = waves.on_face(axis, side);
  }
  return faces;
}

}  // namespace anechoic::app
