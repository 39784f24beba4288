#include <algorithm>
#include <anechoic/apps/plan/spectrum.hpp>
#include <anechoic/core/grid.hpp>
#include <complex>
#include <vector>

namespace anechoic::app {
namespace {

constexpr double line_ratio = 1.1;

// The charge is demodulated at the frequency and then low-pass filtered. Unlike a Fourier
// transform this gives a pulse and an endless wave of one amplitude the same height.
double highest_amplitude(const std::vector<double>& charge, double interval, double frequency) {
  constexpr double relative_width = 0.2;
  const double follow = -std::expm1(-relative_width * frequency * interval);
  const double rotation_re = std::cos(frequency * interval);
  const double rotation_im = std::sin(frequency * interval);
  double phase_re = 1;
  double phase_im = 0;
  std::array<std::complex<double>, 8> stages{};
  double highest = 0;
  for (const double value : charge) {
    const double next_re = phase_re * rotation_re - phase_im * rotation_im;
    phase_im = phase_re * rotation_im + phase_im * rotation_re;
    phase_re = next_re;
    // The offset keeps a silent tail from slow subnormal numbers.
    std::complex<double> passed(value * phase_re + 1e-100, value * phase_im + 1e-100);
    for (std::complex<double>& stage : stages) passed = stage += follow * (passed - stage);
    highest = std::max(highest, passed.real() * passed.real() + passed.imag() * passed.imag());
  }
  return 2 * std::sqrt(highest);
}

/// A signal in the middle of each interval of time, up to its first value that is not finite.
std::vector<double> samples_in_time(const Formula& signal, double interval) {
  constexpr int samples = 100'000;
  std::vector<std::array<double, 1>> times(samples);
  for (int n = 0; n < samples; ++n) times[n] = {(n + 0.5) * interval};
  std::vector<double> values;
  signal.unchecked().evaluate(times, values);
  return {values.begin(), std::find_if(values.begin(), values.end(),
                                       [](double value) { return !std::isfinite(value); })};
}

}  // namespace

double frequency_of_line(int line) { return std::pow(line_ratio, line); }

int line_of_frequency(double frequency) {
  return static_cast<int>(std::lround(std::log(frequency) / std::log(line_ratio)));
}

double rms_frequency(const Formula& signal, double dt) {
  const std::vector<double> values = samples_in_time(signal, dt);
  RmsFrequency rms;
  for (std::size_t step = 0; step < values.size(); ++step) {
    rms.add_value(values[step]);
    if (step > 0) rms.add_slope((values[step] - values[step - 1]) / dt);
  }
  return rms.result();
}

ChargeSpectrum charge_spectrum(const Formula& signal, double dt, double carrier, double lowest,
                               double highest) {
  // Where the steps are very short, the samples would not cover the signal.
  const double interval = std::max(dt, 0.02 / carrier);
  std::vector<double> charge{0};
  double peak = 0;
  for (const double value : samples_in_time(signal, interval)) {
    const double next = charge.back() + interval * value;
    if (!std::isfinite(next)) break;
    charge.push_back(next);
    peak = std::max(peak, std::abs(next));
  }
  ChargeSpectrum spectrum;
  if (peak == 0) return spectrum;
  const auto count = static_cast<double>(charge.size());
  for (std::size_t n = 0; n < charge.size(); ++n) {
    charge[n] /= peak;
    spectrum.lasting +=
        charge[n] * std::pow(std::sin(pi * static_cast<double>(n) / count), 2) * 2 / count;
  }
  spectrum.lasting = std::abs(spectrum.lasting);

  const auto changing = std::find_if(charge.rbegin(), charge.rend(), [&](double value) {
    return std::abs(value - charge.back()) > 1e-10;
  });
  const auto active = static_cast<double>(charge.rend() - changing);
  for (int line = line_of_frequency(lowest);
       line <= line_of_frequency(std::min(highest, 2 / interval)); ++line) {
    const double frequency = frequency_of_line(line);
    const double ringing = 80 / (frequency * interval);
    const auto length = static_cast<std::ptrdiff_t>(std::min(count, active + ringing));
    spectrum.lines[line] =
        highest_amplitude({charge.begin(), charge.begin() + length}, interval, frequency);
  }
  return spectrum;
}

}  // namespace anechoic::app
