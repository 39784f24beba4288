// A pulse's profile on a grid over (u, v, t) that is just fine enough for it.
#pragma once

#include <anechoic/apps/lasers/vectors.hpp>
#include <functional>
#include <vector>

namespace anechoic::app {

/// Gives a pulse's values at many points (u, v, t) at once, since each call may go to Python.
using PulseProfile = std::function<std::vector<Complex>(const std::vector<Point>&)>;

template <class Function>
PulseProfile point_by_point(Function at_one_point) {
  return [at_one_point](const std::vector<Point>& points) {
    std::vector<Complex> values(points.size());
    std::transform(points.begin(), points.end(), values.begin(), at_one_point);
    return values;
  };
}

struct SampleAxis {
  double first = 0;
  double spacing = 1;
  int count = 1;  ///< 1 if nothing changes along it.

  double at(int n) const { return first + n * spacing; }
  double last() const { return at(count - 1); }
};

/// Energy by wavenumber along one axis, in the order of a Fourier transform.
struct LineSpectrum {
  double step = 0;
  std::vector<double> energy;

  /// The wavenumbers outside which lies less than this share of the energy.
  Interval band(double tolerance) const;
  double rms() const;
};

struct Samples {
  std::array<SampleAxis, 3> axes;
  std::vector<Complex> values;          ///< In C order.
  std::array<LineSpectrum, 3> spectra;  ///< By axis; that of time is over ω − ω0.

  Region band(double tolerance) const;
  /// ∫ |f|²/2 over all axes that have more than a point; with `at_the_end`, not over time.
  double energy(bool at_the_end) const;
  double peak() const;
};

/// How to sample along one axis.
struct SamplePlan {
  enum class Ends { fall_to_zero, wrap_round, hold_last };

  Interval extent{};  ///< It has no length if nothing changes along the axis.
  Ends ends = Ends::fall_to_zero;
  double finest = 0;      ///< The least spacing of the samples.
  bool on_nodes = false;  ///< The profile is best known at extent.from + n · finest.
};

/// The shares of its energy that a spectrum may lose: the first one for which there is room.
inline constexpr std::array<double, 7> spectral_tolerances{1e-9, 1e-8, 1e-7, 1e-6,
                                                           1e-5, 1e-4, 1e-3};

/// `peak` is a point where the profile is strong. Throws InputError if it needs too many samples.
Samples sample(const PulseProfile& profile, const std::array<SamplePlan, 3>& plans,
               const Point& peak);

/// Multiplies a line over time by (ω/ω0)^power, with ω the local frequency. A step of the phase is
/// taken modulo `turn`.
void weigh_by_frequency(Complex* line, std::size_t stride, const SampleAxis& time, double carrier,
                        int power, double turn);

}  // namespace anechoic::app
