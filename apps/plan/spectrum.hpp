// The frequencies in a current's signal.
#pragma once

#include <anechoic/apps/deck/expression.hpp>
#include <cmath>
#include <map>

namespace anechoic::app {

/// Spectra are sampled at the frequencies 1.1^line, for whole numbers `line`.
double frequency_of_line(int line);
/// The line that is nearest to a frequency.
int line_of_frequency(double frequency);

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

/// The root-mean-square frequency of a signal in time; 0 for a constant one. Like the spectrum, it
/// is taken over a fixed span and not the run's: a longer run must begin as the shorter one did.
double rms_frequency(const Formula& signal, double dt);

/// The spectrum of the charge that a current moves, which is the integral of its signal.
struct ChargeSpectrum {
  std::map<int, double> lines;  ///< The highest amplitude that each line reaches at any time.
  double lasting = 0;           ///< The charge that stays, over its peak.
};

/// The lines from the frequency `lowest` to `highest`. `carrier` is a frequency that the signal
/// has.
ChargeSpectrum charge_spectrum(const Formula& signal, double dt, double carrier, double lowest,
                               double highest);

}  // namespace anechoic::app
