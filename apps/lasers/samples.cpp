#include <anechoic/apps/lasers/fourier.hpp>
#include <anechoic/apps/lasers/samples.hpp>
#include <anechoic/apps/support/formula.hpp>
#include <anechoic/apps/support/input_error.hpp>
#include <anechoic/core/grid.hpp>
#include <numeric>

namespace anechoic::app {
namespace {

using Ends = SamplePlan::Ends;

SampleAxis axis_with_spacing(const SamplePlan& plan, double spacing) {
  const Interval& extent = plan.extent;
  if (extent.length() == 0) return {extent.from};
  constexpr double most = 1 << 17;
  spacing =
      std::max(std::clamp(spacing, extent.length() / most, extent.length() / 16), plan.finest);
  if (plan.ends == Ends::wrap_round) spacing = std::max(spacing, extent.length() / 1024);
  if (plan.on_nodes) {
    spacing = plan.finest * std::floor(spacing / plan.finest + 1e-9);
    return {extent.from, spacing,
            static_cast<int>(std::ceil(extent.length() / spacing - 1e-6)) + 1};
  }
  // An even number of midpoints, which miss a singular centre.
  const int count = 2 * static_cast<int>(std::ceil(extent.length() / spacing / 2));
  return {extent.from + extent.length() / count / 2, extent.length() / count, count};
}

/// The spectrum along one axis, from some finely sampled lines, one of them through the peak.
LineSpectrum line_spectrum(const PulseProfile& profile, const std::array<SamplePlan, 3>& plans,
                           const Point& peak, int axis) {
  const SampleAxis fine = axis_with_spacing(plans[axis], 0);
  if (fine.count == 1) return {0, {1}};
  const Ends ends = plans[axis].ends;
  const int length = ends == Ends::fall_to_zero ? quick_length(2 * fine.count)
                                                : (ends == Ends::wrap_round ? 1 : 2) * fine.count;
  LineSpectrum spectrum{(axis == 2 ? -2 : 2) * pi / (length * fine.spacing),
                        std::vector<double>(length)};
  constexpr int lines = 24;
  for (int number = 0; number < lines; ++number) {
    Point at = peak;
    for (int other = 0; other < 3 && number > 0; ++other) {
      const double irrational = std::sqrt(std::array{2.0, 3.0, 5.0}[other]);
      const SampleAxis choices = axis_with_spacing(plans[other], 0);
      const double part = 0.15 + 0.7 * std::fmod(number * irrational, 1.0);
      at[other] = choices.at(static_cast<int>(part * choices.count));
    }
    std::vector<Point> points(fine.count, at);
    for (int n = 0; n < fine.count; ++n) points[n][axis] = fine.at(n);
    std::vector<Complex> line = profile(points);
    line.resize(length);
    if (ends == Ends::hold_last) std::copy_n(line.begin(), fine.count, line.rbegin());
    fourier_transform(line, 1, length);
    for (int n = 0; n < length; ++n) spectrum.energy[n] += std::norm(line[n]);
  }
  return spectrum;
}

double wavenumber_of(const LineSpectrum& spectrum, std::size_t n) {
  const auto size = static_cast<double>(spectrum.energy.size());
  const auto place = static_cast<double>(n);
  return spectrum.step * (2 * place < size ? place : place - size);
}

}  // namespace

Interval LineSpectrum::band(double tolerance) const {
  const std::size_t size = energy.size();
  const double allowed = tolerance / 2 * std::accumulate(energy.begin(), energy.end(), 0.0);
  Interval kept = Interval::nothing();
  for (const bool upwards : {true, false}) {
    std::size_t n = upwards ? (size + 1) / 2 % size : (size + 1) / 2 - 1;
    double dropped = energy[n];
    for (std::size_t count = 1; count < size && dropped <= allowed; ++count) {
      n = (n + (upwards ? 1 : size - 1)) % size;
      dropped += energy[n];
    }
    kept.include(wavenumber_of(*this, n));
  }
  return {kept.from - std::abs(step) / 2, kept.to + std::abs(step) / 2};
}

double LineSpectrum::rms() const {
  double sum = 0;
  for (std::size_t n = 0; n < energy.size(); ++n)
    sum += energy[n] * std::pow(wavenumber_of(*this, n), 2);
  return sum > 0 ? std::sqrt(sum / std::accumulate(energy.begin(), energy.end(), 0.0)) : 0;
}

Region Samples::band(double tolerance) const {
  Region bands{};
  for (int axis = 0; axis < 3; ++axis) {
    const double nyquist = pi / axes[axis].spacing;
    bands[axis] = spectra[axis].band(tolerance).within({-nyquist, nyquist});
  }
  return bands;
}

double Samples::energy(bool at_the_end) const {
  const std::size_t stride = at_the_end ? axes[2].count : 1;
  double sum = 0;
  for (std::size_t n = stride - 1; n < values.size(); n += stride) sum += std::norm(values[n]);
  return sum / 2 * axes[0].spacing * axes[1].spacing * (at_the_end ? 1 : axes[2].spacing);
}

double Samples::peak() const {
  double largest = 0;
  for (const Complex& value : values) largest = std::max(largest, std::norm(value));
  return std::sqrt(largest);
}

Samples sample(const PulseProfile& profile, const std::array<SamplePlan, 3>& plans,
               const Point& peak) {
  Samples samples;
  for (int axis = 0; axis < 3; ++axis)
    samples.spectra[axis] = line_spectrum(profile, plans, peak, axis);
  for (const double tolerance : spectral_tolerances) {
    double count = 1;
    for (int axis = 0; axis < 3; ++axis) {
      // In time the phase of neighbours has to give the local frequency as well.
      const double margin = axis == 2 ? 2.2 : 1.3;
      samples.axes[axis] = axis_with_spacing(
          plans[axis], pi / (margin * samples.spectra[axis].band(tolerance).farthest()));
      count *= samples.axes[axis].count;
    }
    constexpr double most_samples = 1 << 23;
    if (count > most_samples) continue;
    const auto& axes = samples.axes;
    samples.values.reserve(static_cast<std::size_t>(count));
    for_each_batch<Point>(
        [&](const auto& visit) {
          for_each_point({{}, {axes[0].count, axes[1].count, axes[2].count}}, [&](const Index& p) {
            visit({axes[0].at(p[0]), axes[1].at(p[1]), axes[2].at(p[2])});
          });
        },
        [&](const std::vector<Point>& points) {
          for (const Complex& value : profile(points)) samples.values.push_back(value);
        });
    return samples;
  }
  throw InputError(
      "has details too fine for its length and width; smooth its edges, or make it smaller");
}

void weigh_by_frequency(Complex* line, std::size_t stride, const SampleAxis& time, double carrier,
                        int power, double turn) {
  std::vector<double> steps(time.count + 1);
  for (int n = 1; n < time.count; ++n)
    steps[n] = std::remainder(std::arg(line[n * stride] * std::conj(line[(n - 1) * stride])), turn);
  steps.front() = steps[1];
  steps.back() = steps[time.count - 1];
  for (int n = 0; n < time.count; ++n) {
    // Where there is next to no light the phase is noise. These are LASY's bounds.
    const double ratio =
        std::clamp(1 - (steps[n] + steps[n + 1]) / (2 * time.spacing * carrier), 0.2, 5.0);
    line[n * stride] *= power > 0 ? ratio : 1 / ratio;
  }
}

}  // namespace anechoic::app
