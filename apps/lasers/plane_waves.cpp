#include <anechoic/apps/lasers/fourier.hpp>
#include <anechoic/apps/lasers/plane_waves.hpp>
#include <anechoic/apps/lasers/samples.hpp>
#include <anechoic/apps/support/input_error.hpp>
#include <anechoic/core/cubic.hpp>

namespace anechoic::app {
namespace {

/// ∫ f exp(−ik·x) over the profile's plane, for one frequency and any k.
class SpotSpectrum {
 public:
  SpotSpectrum(const Samples& samples, const std::vector<Complex>& time_weights)
      : axes_{samples.axes[0], samples.axes[1]} {
    // Padded with zeros, so that cubics can interpolate the transform.
    for (int n = 0; n < 2; ++n) lengths_[n] = axes_[n].count == 1 ? 1 : 4 * axes_[n].count;
    values_.resize(std::size_t{1} * lengths_[0] * lengths_[1]);
    const double area = axes_[0].spacing * axes_[1].spacing;
    const Complex* next = samples.values.data();
    for (int i = 0; i < axes_[0].count; ++i) {
      for (int j = 0; j < axes_[1].count; ++j) {
        Complex sum;
        for (const Complex& weight : time_weights) sum += times(weight, *next++);
        values_[slot(i - axes_[0].count / 2, j - axes_[1].count / 2)] = sum * area;
        energy_ += std::norm(sum) * area;
      }
    }
    fourier_transform(values_, lengths_[0], lengths_[1]);
  }

  double energy() const { return energy_; }

  Complex operator()(const std::array<double, 2>& k) const {
    std::array<int, 2> first{};
    std::array<std::array<double, 4>, 2> weights{{{1}, {1}}};
    double phase = 0;
    for (int n = 0; n < 2; ++n) {
      if (axes_[n].count == 1) continue;
      if (std::abs(k[n]) * axes_[n].spacing >= pi) return 0;
      const double place = k[n] * axes_[n].spacing * lengths_[n] / (2 * pi);
      first[n] = static_cast<int>(std::floor(place)) - 1;
      weights[n] = cubic_weights(place - std::floor(place));
      phase -= k[n] * axes_[n].at(axes_[n].count / 2);
    }
    Complex sum;
    for (int i = 0; i < std::min(4, lengths_[0]); ++i) {
      for (int j = 0; j < std::min(4, lengths_[1]); ++j)
        sum += weights[0][i] * weights[1][j] * values_[slot(first[0] + i, first[1] + j)];
    }
    return sum * std::polar(1.0, phase);
  }

 private:
  std::size_t slot(int i, int j) const {
    return std::size_t{1} * ((i + lengths_[0]) % lengths_[0]) * lengths_[1] +
           (j + lengths_[1]) % lengths_[1];
  }

  std::array<SampleAxis, 2> axes_;
  std::array<int, 2> lengths_{};
  std::vector<Complex> values_;
  double energy_ = 0;
};

/// A filter that is 1 for all but the lowest frequencies, and 0 at ω = 0: the field is so the
/// derivative of a potential that is zero before and after.
double without_static_part(double over_carrier) {
  return -std::expm1(-std::pow(over_carrier / 0.25, 4));
}

}  // namespace

PlaneWaves::PlaneWaves(const Laser& laser, const Dispersion& mesh, const Interval& along,
                       const ChooseNodes& choose)
    : laser_(laser),
      mesh_(mesh),
      samples_(mesh.equation() == Dispersion::Of::envelope ? *laser_.potential_samples
                                                           : *laser_.field_samples),
      rays_(laser, mesh) {
  if (std::none_of(spectral_tolerances.begin(), spectral_tolerances.end(),
                   [&](double tolerance) { return choose_waves(along, tolerance, choose); })) {
    throw InputError(
        "takes too many plane waves to carry from its focus; smooth its edges, or bring the focus "
        "nearer to the face");
  }
  double energy = 0;
  waves_.reserve(frequencies_.size() * nodes_.size());
  for (const double frequency : frequencies_) add_frequency(frequency, energy);
  for (Wave& one : waves_) one.energy /= energy;
}

bool PlaneWaves::choose_waves(const Interval& along, double tolerance, const ChooseNodes& choose) {
  const double carrier = laser_.frequency;
  Region band = samples_.band(tolerance);
  if (laser_.continuous) band[2] = {-band[2].farthest(), band[2].farthest()};
  rays_ = Rays(laser_, mesh_, samples_.band(std::max(tolerance, 1e-7)));
  const std::array ends{rays_.crossing(along.from), rays_.crossing(along.to)};
  // Without its lowest frequencies a pulse rings for some periods.
  margin_ = band[2].from < -carrier / 2 ? 60 / carrier : 0;
  const double passage = std::max(ends[0].time.length(), ends[1].time.length()) + 2 * margin_;
  const double length = laser_.extent[2].length();
  period_ = 1.05 * passage;
  if (laser_.continuous) {
    plateau_ = static_cast<int>((period_ - length) / samples_.axes[2].spacing) + 2;
    period_ += length + plateau_ * samples_.axes[2].spacing;
  }
  const double step = 2 * pi / period_;
  const double first = std::ceil(std::max(band[2].from, -0.98 * carrier) / step);
  const double count = std::floor(band[2].to / step) - first + 1;
  // The most waves: a fraction of a second's work for a tight tolerance, and for the loosest all
  // that memory allows.
  const double most =
      tolerance < 5e-8 ? 2e5 : (tolerance < 5e-6 ? 1e6 : (tolerance < 5e-5 ? 3e6 : 1e7));
  nodes_ = choose(Rays(laser_, mesh_, band), ends, most / count);
  if (nodes_.empty()) return false;
  for (int n = 0; n < count; ++n) frequencies_.push_back(carrier + (first + n) * step);
  return true;
}

std::vector<Complex> PlaneWaves::time_weights(double shift) const {
  const SampleAxis& t = samples_.axes[2];
  const auto weight = [&](int n) { return std::polar(t.spacing, shift * t.at(n)); };
  std::vector<Complex> weights(t.count);
  for (int n = 0; n < t.count; ++n) {
    weights[n] = weight(n);
    if (laser_.continuous) weights[n] += weight(2 * t.count + plateau_ - 1 - n);
  }
  for (int n = 0; n < plateau_; ++n) weights.back() += weight(t.count + n);
  return weights;
}

void PlaneWaves::add_frequency(double frequency, double& energy) {
  const SpotSpectrum spectrum(samples_, time_weights(frequency - laser_.frequency));
  const double kept = without_static_part(frequency / laser_.frequency);
  energy += spectrum.energy() * std::norm(laser_.amplitude * kept / period_);
  for (const Node& node : nodes_) {
    Wave& one = waves_.emplace_back();
    const auto k = mesh_.completed(laser_, frequency, node.k);
    if (!k) continue;
    const Point velocity = mesh_.group_velocity(frequency, *k);
    const Point sideways = laser_.along_face ? plus(*k, -1.0, *laser_.along_face) : *k;
    // How much closer the nodes lie on the face than on the profile's plane.
    const double jacobian =
        laser_.along_face ? 1 : dot(velocity, laser_.direction) / std::abs(velocity[laser_.axis]);
    constexpr double grazing = 50;
    if (!(jacobian > 0 && jacobian < grazing)) continue;
    const double share = jacobian * node.weight;
    one = {(*k)[laser_.axis],
           laser_.amplitude * kept * share / period_ *
               spectrum({dot(sideways, laser_.across[0]), dot(sideways, laser_.across[1])}),
           1 / share};
  }
}

ComplexVector PlaneWaves::vector(const BeamComponent& part, std::size_t frequency,
                                 std::size_t node) const {
  if (!part.kind) return {Complex(0, -1 / laser_.frequency)};
  Point k = nodes_[node].k;
  k[laser_.axis] = wave(frequency, node).along_axis;
  const Point heading = unit(mesh_.differences(k));
  // The polarisation turns with the wave by the shortest way, and the wave keeps its energy.
  const double cosine = dot(heading, laser_.direction);
  ComplexVector f = plus(laser_.polarization, -dot(heading, laser_.polarization) / (1 + cosine),
                         plus(heading, 1.0, laser_.direction));
  if (part.kind == FieldKind::magnetic) f = mesh_.magnetic(k, cross(heading, f));
  Complex factor = 1 / std::sqrt(std::max(cosine, 0.25));
  if (part.integrated) factor *= Complex(0, 1 / mesh_.difference_in_time(frequencies_[frequency]));
  return {factor * f[0], factor * f[1], factor * f[2]};
}

std::optional<double> PlaneWaves::time_to_take(const Rays::Crossing& crossing, double time) const {
  const double end = crossing.time.to + margin_;
  if (time < crossing.time.from - margin_ || (time > end && !laser_.continuous)) return {};
  return std::min(time, end);
}

double PlaneWaves::fading(const Rays::Crossing& crossing, double time) const {
  const double outside =
      std::max(crossing.time.from - time, laser_.continuous ? 0 : time - crossing.time.to);
  return outside > 0 ? std::pow(std::cos(pi / 2 * outside / margin_), 2) : 1;
}

}  // namespace anechoic::app
