#include <algorithm>
#include <anechoic/apps/simulation/bands.hpp>
#include <anechoic/apps/simulation/sampling.hpp>
#include <cmath>

namespace anechoic::app {
namespace {

/// The root-mean-square frequency of a signal: the size of its derivative over its own.
class RmsFrequency {
 public:
  void add_value(double value) { values_ = std::hypot(values_, value); }
  void add_slope(double slope) { slopes_ = std::hypot(slopes_, slope); }
  double result() const { return values_ > 0 ? slopes_ / values_ : 0; }

 private:
  double values_ = 0;
  double slopes_ = 0;
};

double frequency_in_time(const Expression& signal, const Settings& settings) {
  constexpr std::int64_t most_samples = 2'000'000;
  RmsFrequency rms;
  double previous = 0;
  for (std::int64_t step = 0; step < std::min(settings.steps, most_samples); ++step) {
    const double value = signal({(static_cast<double>(step) + 0.5) * settings.dt});
    rms.add_value(value);
    if (step > 0) rms.add_slope((value - previous) / settings.dt);
    previous = value;
  }
  return rms.result();
}

// Every rank looks at the same scattered points, so all of them tune alike.
void add_shape(RmsFrequency& rms, const ComponentFormula& formula, const Grid& grid,
               FieldKind kind) {
  constexpr int samples = 50'000;
  // Steps of an additive recurrence that fills a cube evenly.
  constexpr std::array<double, 3> step{0.8191725133961645, 0.6710436067037893, 0.5497004779019703};
  const Stagger stagger = grid.stagger(kind, formula.component);
  for (int n = 0; n < samples; ++n) {
    Index p{};
    for (int axis = 0; axis < grid.dimensions(); ++axis) {
      p[axis] = static_cast<int>(std::fmod(n * step[axis], 1.0) * (grid.cells[axis] - 1));
    }
    const double value = formula.value(arguments_at(grid, p, stagger));
    rms.add_value(value);
    for (int axis = 0; axis < grid.dimensions(); ++axis) {
      if (grid.cells[axis] == 1) continue;
      const double next = formula.value(arguments_at(grid, p.moved(axis, 1), stagger));
      rms.add_slope((next - value) / grid.cell_size[axis]);
    }
  }
}

}  // namespace

Interval maxwell_frequencies(const Settings& settings) {
  const MaxwellSettings& maxwell = *settings.maxwell;
  const Grid& grid = settings.grid;
  std::vector<double> carriers;
  RmsFrequency shapes;
  for (const CurrentSettings& current : maxwell.currents) {
    carriers.push_back(frequency_in_time(current.time, settings));
  }
  for (const auto& formula : maxwell.initial_e)
    add_shape(shapes, formula, grid, FieldKind::electric);
  for (const auto& formula : maxwell.initial_b)
    add_shape(shapes, formula, grid, FieldKind::magnetic);
  carriers.push_back(shapes.result());
  carriers.erase(std::remove(carriers.begin(), carriers.end(), 0.0), carriers.end());
  if (carriers.empty()) carriers.push_back(1);

  const double finest =
      *std::min_element(grid.cell_size.begin(), grid.cell_size.begin() + grid.dimensions());
  const auto resolved = [&](double frequency) {
    constexpr Interval cells_per_wavelength{6, 2000};
    return std::clamp(frequency, 2 * pi / (cells_per_wavelength.to * finest),
                      2 * pi / (cells_per_wavelength.from * finest));
  };
  const auto [lowest, highest] = std::minmax_element(carriers.begin(), carriers.end());
  const pml::Band relative;
  return {relative.min_frequency * resolved(*lowest), relative.max_frequency * resolved(*highest)};
}

pml::Band band_at_face(const Settings& settings, const LayerSettings& layers, Interval frequencies,
                       int axis, int side) {
  const Grid& grid = settings.grid;
  const auto width = [&](int along) {
    return grid.length(along) * (grid.cylindrical() && along == 1 ? 2 : 1);
  };
  double across = 0;
  for (int other = 0; other < grid.dimensions(); ++other) {
    if (other != axis) across = std::hypot(across, width(other));
  }
  // From the middle of the box to a corner of the face.
  const double widest =
      std::clamp(std::atan2(across, width(axis)), pml::Band{}.max_angle, 89.5 * pi / 180);
  const Interval band = layers.frequencies.value_or(frequencies);
  return {band.from, band.to, 0, layers.max_angle[axis][side].value_or(widest)};
}

}  // namespace anechoic::app
