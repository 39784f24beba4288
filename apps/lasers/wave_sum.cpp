#include <anechoic/apps/lasers/wave_sum.hpp>

namespace anechoic::app {
namespace {

/// Phases are taken afresh at the multiples of this index and turned on in between, so that they
/// round alike wherever a rank's box begins.
constexpr int anchor_spacing = 32;

void turn_on(std::vector<Signal>& weights, const std::vector<Signal>& turns) {
  for (std::size_t n = 0; n < weights.size(); ++n) weights[n] = times(weights[n], turns[n]);
}

}  // namespace

WaveSum::WaveSum(const PlaneWaves& waves, const Lattice& lattice, const std::vector<Term>& terms,
                 Spread spread)
    : waves_(waves),
      lattice_(lattice),
      axis_(waves.laser().axis),
      spread_(std::move(spread)),
      terms_(terms) {
  const Box& box = lattice.box;
  for (int index = box.lo[axis_]; index < box.hi[axis_]; ++index)
    crossings_.push_back(
        waves.rays().crossing(lattice.grid.position(axis_, index, lattice.stagger)));
  for (const Term& term : terms)
    turns_.push_back(std::polar(1.0, term.along_axis * lattice.grid.cell_size[axis_]));
  if (lattice.grid.dimensions() == 2 && box.extent(1 - axis_) == 1) {
    spread_each_frequency();
  } else if (box.extent(axis_) == 1) {
    kept_ = {weights_at(box.lo[axis_])};
  } else {
    return;
  }
  terms_ = std::vector<Term>();
  turns_ = std::vector<Signal>();
}

// A line along the beam has far fewer points on a plane than there are columns.
void WaveSum::spread_each_frequency() {
  std::vector<Signal> weights;
  int index = lattice_.box.lo[axis_];
  for (const Rays::Crossing& crossing : crossings_) {
    move_weights_to(index++, weights);
    const auto width = static_cast<std::ptrdiff_t>(weights.size() / waves_.frequencies().size());
    std::vector<Signal>& kept = kept_.emplace_back();
    for (auto row = weights.begin(); row != weights.end(); row += width) {
      const std::vector<Signal> values = spread_(crossing.place, {row, row + width});
      kept.insert(kept.end(), values.begin(), values.end());
    }
  }
  spread_ = nullptr;
}

void WaveSum::move_weights_to(int index, std::vector<Signal>& weights) const {
  if (weights.empty() || index % anchor_spacing == 0) {
    weights = weights_at(index);
  } else {
    turn_on(weights, turns_);
  }
}

std::vector<Signal> WaveSum::weights_at(int index) const {
  const int past_anchor = (index % anchor_spacing + anchor_spacing) % anchor_spacing;
  const double distance = lattice_.grid.position(axis_, index - past_anchor, lattice_.stagger) -
                          waves_.laser().focus[axis_];
  std::vector<Signal> weights;
  weights.reserve(terms_.size());
  for (const Term& term : terms_)
    weights.push_back(
        term.weight == 0.0 ? 0 : times(term.weight, std::polar(1.0, term.along_axis * distance)));
  for (int n = 0; n < past_anchor; ++n) turn_on(weights, turns_);
  return weights;
}

std::vector<Signal> WaveSum::sums(const std::vector<Signal>& weights, double taken,
                                  double time) const {
  const Laser& laser = waves_.laser();
  std::vector<Signal> columns(weights.size() / waves_.frequencies().size());
  const Signal* row = weights.data();
  for (const double frequency : waves_.frequencies()) {
    const Signal phase =
        std::polar(1.0, -frequency * (taken - laser.peak_time) - laser.frequency * (time - taken));
    for (std::size_t n = 0; n < columns.size(); ++n) columns[n] += times(row[n], phase);
    row += columns.size();
  }
  return columns;
}

std::vector<Signal> WaveSum::operator()(double time) const {
  const Box& box = lattice_.box;
  std::vector<Signal> values(box.volume());
  std::vector<Signal> weights;
  for (int n = 0; n < box.extent(axis_); ++n) {
    const std::optional<double> taken = waves_.time_to_take(crossings_[n], time);
    if (!taken) {
      weights.clear();
      continue;
    }
    const int index = box.lo[axis_] + n;
    if (kept_.empty()) move_weights_to(index, weights);
    std::vector<Signal> plane = sums(kept_.empty() ? weights : kept_[n], *taken, time);
    if (spread_) plane = spread_(crossings_[n].place, plane);
    const double fading = waves_.fading(crossings_[n], time);
    auto value = plane.begin();
    for_each_point(box.plane(axis_, index),
                   [&](const Index& p) { values[place_in(box, p)] = fading * *value++; });
  }
  return values;
}

}  // namespace anechoic::app
