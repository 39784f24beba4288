#include <anechoic/apps/lasers/wave_sum.hpp>

namespace anechoic::app {
namespace {

/// Phases are taken afresh at the multiples of this index and advanced by steps in between, so that
/// they round alike wherever a rank's box begins.
constexpr int anchor_spacing = 32;

void advance_phases(std::vector<Complex>& weights, const std::vector<Complex>& phase_steps) {
  for (std::size_t n = 0; n < weights.size(); ++n) weights[n] = times(weights[n], phase_steps[n]);
}

}  // namespace

WaveSum::WaveSum(const PlaneWaves& waves, const MeshPoints& points, const std::vector<Term>& terms,
                 TransverseSum transverse_sum)
    : waves_(waves),
      points_(points),
      axis_(waves.laser().axis),
      transverse_sum_(std::move(transverse_sum)),
      terms_(terms) {
  const Box& box = points.box;
  for (int index = box.lo[axis_]; index < box.hi[axis_]; ++index)
    crossings_.push_back(waves.rays().crossing(points.grid.position(axis_, index, points.stagger)));
  for (const Term& term : terms)
    phase_steps_.push_back(std::polar(1.0, term.along_axis * points.grid.cell_size[axis_]));
  if (points.grid.dimensions() == 2 && box.extent(1 - axis_) == 1) {
    sum_across_for_each_frequency();
  } else if (box.extent(axis_) == 1) {
    kept_ = {weights_at(box.lo[axis_])};
  } else {
    return;
  }
  terms_ = std::vector<Term>();
  phase_steps_ = std::vector<Complex>();
}

// For a line along the beam, which has far fewer points on a plane than there are transverse waves,
// the transverse sums are taken once and kept.
void WaveSum::sum_across_for_each_frequency() {
  std::vector<Complex> weights;
  int index = points_.box.lo[axis_];
  for (const Rays::Crossing& crossing : crossings_) {
    move_weights_to(index++, weights);
    const auto width = static_cast<std::ptrdiff_t>(weights.size() / waves_.frequencies().size());
    std::vector<Complex>& kept = kept_.emplace_back();
    for (auto row = weights.begin(); row != weights.end(); row += width) {
      const std::vector<Complex> values = transverse_sum_(crossing.place, {row, row + width});
      kept.insert(kept.end(), values.begin(), values.end());
    }
  }
  transverse_sum_ = nullptr;
}

void WaveSum::move_weights_to(int index, std::vector<Complex>& weights) const {
  if (weights.empty() || index % anchor_spacing == 0) {
    weights = weights_at(index);
  } else {
    advance_phases(weights, phase_steps_);
  }
}

std::vector<Complex> WaveSum::weights_at(int index) const {
  const int past_anchor = (index % anchor_spacing + anchor_spacing) % anchor_spacing;
  const double distance = points_.grid.position(axis_, index - past_anchor, points_.stagger) -
                          waves_.laser().focus[axis_];
  std::vector<Complex> weights;
  weights.reserve(terms_.size());
  for (const Term& term : terms_)
    weights.push_back(
        term.weight == 0.0 ? 0 : times(term.weight, std::polar(1.0, term.along_axis * distance)));
  for (int n = 0; n < past_anchor; ++n) advance_phases(weights, phase_steps_);
  return weights;
}

std::vector<Complex> WaveSum::sums(const std::vector<Complex>& weights, double taken,
                                   double time) const {
  const Laser& laser = waves_.laser();
  std::vector<Complex> columns(weights.size() / waves_.frequencies().size());
  const Complex* row = weights.data();
  for (const double frequency : waves_.frequencies()) {
    const Complex phase =
        std::polar(1.0, -frequency * (taken - laser.peak_time) - laser.frequency * (time - taken));
    for (std::size_t n = 0; n < columns.size(); ++n) columns[n] += times(row[n], phase);
    row += columns.size();
  }
  return columns;
}

std::vector<Complex> WaveSum::operator()(double time) const {
  const Box& box = points_.box;
  std::vector<Complex> values(box.volume());
  std::vector<Complex> weights;
  for (int n = 0; n < box.extent(axis_); ++n) {
    const std::optional<double> taken = waves_.time_to_take(crossings_[n], time);
    if (!taken) {
      weights.clear();
      continue;
    }
    const int index = box.lo[axis_] + n;
    if (kept_.empty()) move_weights_to(index, weights);
    std::vector<Complex> plane = sums(kept_.empty() ? weights : kept_[n], *taken, time);
    if (transverse_sum_) plane = transverse_sum_(crossings_[n].place, plane);
    const double fading = waves_.fading(crossings_[n], time);
    auto value = plane.begin();
    for_each_point(box.plane(axis_, index),
                   [&](const Index& p) { values[offset_in(box, p)] = fading * *value++; });
  }
  return values;
}

}  // namespace anechoic::app
