#include <algorithm>
#include <anechoic/apps/plan/bands.hpp>
#include <anechoic/apps/plan/sampling.hpp>
#include <anechoic/apps/plan/spectrum.hpp>
#include <cmath>

namespace anechoic::app {
namespace {

// Every rank looks at the same scattered points, so all of them tune alike.
void add_shape(RmsFrequency& rms, const Formula& formula, const Grid& grid, Stagger stagger,
               Axes axes) {
  if (formula.zero()) return;
  constexpr int samples = 50'000;
  // Steps of an additive recurrence that fills a cube evenly.
  constexpr std::array<double, 3> step{0.8191725133961645, 0.6710436067037893, 0.5497004779019703};
  std::vector<int> sloped;
  for (int axis = 0; axis < grid.dimensions(); ++axis) {
    if (grid.cells[axis] > 1 && has(axes, axis)) sloped.push_back(axis);
  }
  // Each point, and then its neighbour along each of those axes.
  std::vector<Formula::Arguments> at;
  for (int n = 0; n < samples; ++n) {
    Index p{};
    for (int axis = 0; axis < grid.dimensions(); ++axis)
      p[axis] = static_cast<int>(std::fmod(n * step[axis], 1.0) * (grid.cells[axis] - 1));
    at.push_back(arguments_at(grid, p, stagger));
    for (const int axis : sloped) at.push_back(arguments_at(grid, p.moved(axis, 1), stagger));
  }
  std::vector<double> values;
  formula.evaluate(at, values);
  for (auto next = values.begin(); next != values.end();) {
    const double value = *next++;
    rms.add_value(value);
    for (const int axis : sloped) rms.add_slope((*next++ - value) / grid.cell_size[axis]);
  }
}

Interval maxwell_frequencies(const Settings& settings) {
  const MaxwellSettings& maxwell = *settings.maxwell;
  const Grid& grid = settings.grid;
  std::vector<double> carriers;
  RmsFrequency shapes;
  for (const CurrentSettings& current : maxwell.currents) {
    carriers.push_back(rms_frequency(current.time, settings.dt));
  }
  for (const FieldKind kind : {FieldKind::electric, FieldKind::magnetic}) {
    for (const auto& formula :
         kind == FieldKind::electric ? maxwell.initial_e : maxwell.initial_b) {
      add_shape(shapes, formula.value, grid, grid.stagger(kind, formula.component), all_axes);
    }
  }
  carriers.push_back(shapes.result());
  for (const Laser& laser : settings.lasers) {
    if (laser.drives_maxwell) carriers.push_back(laser.frequency);
  }
  // An envelope leaves Maxwell its wake: harmonics of the plasma frequency, which itself stays put.
  if (settings.ponderomotive()) {
    for (const double harmonic : {1.5, 3.0})
      carriers.push_back(harmonic * std::sqrt(settings.particles.frequency_squared_ahead));
  }
  carriers.erase(std::remove(carriers.begin(), carriers.end(), 0.0), carriers.end());
  if (carriers.empty()) carriers.push_back(1);

  const double finest =
      *std::min_element(grid.cell_size.begin(), grid.cell_size.begin() + grid.dimensions());
  const auto resolved = [&](double frequency) {
    constexpr Interval cells_per_wavelength{6, 20000};
    return std::clamp(frequency, 2 * pi / (cells_per_wavelength.to * finest),
                      2 * pi / (cells_per_wavelength.from * finest));
  };
  const auto [lowest, highest] = std::minmax_element(carriers.begin(), carriers.end());
  const pml::Band relative;
  return {relative.min_frequency * resolved(*lowest), relative.max_frequency * resolved(*highest)};
}

double width(const Grid& grid, int axis) {
  return grid.length(axis) * (grid.cylindrical() && axis == 1 ? 2 : 1);
}

/// Widens a band to the lasers that head for the faces of an axis.
void cover_lasers(pml::Band& band, const Settings& settings, int axis, bool Laser::*drives) {
  for (const Laser& laser : settings.lasers) {
    const double cosine = std::abs(laser.direction[axis]);
    const double spread = 3 * laser.spread / laser.frequency;
    if (!(laser.*drives) || cosine < 1e-9) continue;
    band.min_angle = std::min(band.min_angle, std::acos(std::min(1.0, cosine + spread)));
    band.max_angle = std::max(band.max_angle, std::acos(std::max(cosine - spread, cosine / 2)));
  }
}

constexpr double most_grazing = 89.7 * pi / 180;

ByFace<pml::Band> with_choices_of_deck(const std::array<pml::Band, 3>& by_axis,
                                       const LayerSettings& layers) {
  ByFace<pml::Band> bands;
  for (int axis = 0; axis < 3; ++axis) {
    for (const int side : {low, high}) {
      pml::Band& band = bands[axis][side] = by_axis[axis];
      if (layers.frequencies) {
        band.min_frequency = layers.frequencies->from;
        band.max_frequency = layers.frequencies->to;
      }
      band.max_angle = layers.max_angle[axis][side].value_or(band.max_angle);
      band.min_angle =
          std::min(layers.min_angle[axis][side].value_or(band.min_angle), band.max_angle);
    }
  }
  return bands;
}

}  // namespace

double envelope_divergence(const Settings& settings, int axis) {
  const ComplexFormula& initial = settings.envelope->initial;
  RmsFrequency spread;
  add_shape(spread, initial.real, settings.grid, 0, only(axis));
  add_shape(spread, initial.imaginary, settings.grid, 0, only(axis));
  double divergence = spread.result();
  for (const Laser& laser : settings.lasers) {
    if (laser.drives_envelope) divergence = std::max(divergence, laser.spread / laser.frequency);
  }
  return divergence;
}

double source_wavenumber(const Settings& settings, int axis) {
  const Grid& grid = settings.grid;
  double highest = 0;
  const auto add = [&](const std::vector<ComponentFormula>& formulas, FieldKind kind) {
    RmsFrequency rms;
    for (const ComponentFormula& formula : formulas)
      add_shape(rms, formula.value, grid, grid.stagger(kind, formula.component), only(axis));
    highest = std::max(highest, rms.result());
  };
  add(settings.maxwell->initial_e, FieldKind::electric);
  add(settings.maxwell->initial_b, FieldKind::magnetic);
  for (const CurrentSettings& current : settings.maxwell->currents)
    add(current.density, FieldKind::electric);
  return highest;
}

Interval envelope_carriers(const Settings& settings) {
  const ComplexFormula& initial = settings.envelope->initial;
  std::vector<double> carriers;
  for (const Laser& laser : settings.lasers) {
    if (laser.drives_envelope) carriers.push_back(laser.frequency);
  }
  if (carriers.empty() || !initial.real.zero() || !initial.imaginary.zero()) carriers.push_back(1);
  const auto [lowest, highest] = std::minmax_element(carriers.begin(), carriers.end());
  return {*lowest, *highest};
}

ByFace<pml::Band> maxwell_bands(const Settings& settings) {
  const Grid& grid = settings.grid;
  const Interval frequencies = maxwell_frequencies(settings);
  std::array<pml::Band, 3> bands;
  for (int axis = 0; axis < grid.dimensions(); ++axis) {
    double across = 0;
    for (int other = 0; other < grid.dimensions(); ++other) {
      if (other != axis)
        across = std::hypot(across,
                            width(grid, other) + (other == 0 ? 2 * settings.window_travel() : 0));
    }
    // From the middle of the box to a corner of the face. A window's ends see no such slant for
    // long.
    const double widest =
        axis == 0 && settings.window_travel() > 0 ? 0 : std::atan2(across, width(grid, axis));
    // Wide cells carry grazing waves only.
    const double carried = std::acos(std::min(1.0, 0.9 / (frequencies.to * grid.cell_size[axis])));
    bands[axis] = {frequencies.from, frequencies.to, 0,
                   std::clamp(std::max(widest, carried), pml::Band{}.max_angle, most_grazing)};
    cover_lasers(bands[axis], settings, axis, &Laser::drives_maxwell);
  }
  return with_choices_of_deck(bands, settings.maxwell->layers);
}

ByFace<pml::Band> envelope_bands(const Settings& settings) {
  const Grid& grid = settings.grid;
  const Interval carriers = envelope_carriers(settings);
  const double path = grid.length(0) + settings.window_travel();
  std::array<pml::Band, 3> bands;
  bands.fill({0.9 * carriers.from, 1.1 * carriers.to, 0, pi / 6});
  for (int axis = 1; axis < grid.dimensions(); ++axis) {
    // Both limits are cosines. The slowest wave that counts goes from the middle of the box to the
    // middle of the layer, and is back at the face by the end of the path.
    const std::array<Face, 2>& faces = settings.envelope->faces[axis];
    const double thickness =
        settings.envelope->layers.echo
            ? 0
            : std::max(faces[low].layer_cells, faces[high].layer_cells) * grid.cell_size[axis];
    // A plasma can act as a lens, and slow the light on its way out.
    const double slowing = settings.has_susceptibility() ? 4 : 1;
    const double least =
        std::clamp((width(grid, axis) / 2 + thickness) / path, std::cos(most_grazing), 0.2);
    const double divergence = envelope_divergence(settings, axis);
    const double resolved = std::min(1.0, 1 / (carriers.to * grid.cell_size[axis]));
    const double most =
        std::min(resolved, std::max(divergence > 0 ? 3 * divergence : 0.3, 3 * least));
    bands[axis].min_angle = std::acos(most);
    bands[axis].max_angle = std::acos(std::min(least, most / 3) / slowing);
  }
  for (int axis = 0; axis < grid.dimensions(); ++axis)
    cover_lasers(bands[axis], settings, axis, &Laser::drives_envelope);
  return with_choices_of_deck(bands, settings.envelope->layers);
}

}  // namespace anechoic::app
