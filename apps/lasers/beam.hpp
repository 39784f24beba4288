// A laser pulse in vacuum, known at any place and time.
#pragma once

#include <anechoic/core/grid.hpp>
#include <array>
#include <complex>
#include <functional>
#include <memory>

namespace anechoic::app {

using Point = std::array<double, 3>;
/// A complex amplitude whose real part is the field. It includes the carrier exp(−iωt).
using Signal = std::complex<double>;
using VectorSignal = std::array<Signal, 3>;

inline double dot(const Point& a, const Point& b) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

inline Point cross(const Point& a, const Point& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

inline Point unit(Point a) {
  const double length = std::sqrt(dot(a, a));
  for (double& part : a) part /= length;
  return a;
}

/// The carrier as one solver's mesh propagates it. A beam built on this meets the mesh's equations,
/// so next to nothing leaks backwards.
struct MeshWave {
  double index;            ///< k/ω
  Point direction;         ///< Of the differences of the phase; E and B are at right angles to it.
  double diffraction = 1;  ///< How much faster than in vacuum a beam spreads.
};

class Beam {
 public:
  virtual ~Beam() = default;

  virtual VectorSignal field(FieldKind kind, const Point& x, double time) const = 0;
  /// The scalar vector potential, for the envelope.
  virtual Signal potential(const Point& x, double time) const = 0;
  /// The highest azimuthal mode of its Cartesian components about its own axis.
  virtual int highest_mode() const { return 0; }
};

/// A [[laser]] of a deck.
struct Laser {
  int axis = 0;
  int side = 0;
  bool placed = false;  ///< In the box at t = 0, rather than injected through its face.
  bool drives_maxwell = false;
  bool drives_envelope = false;
  Point direction{};
  double frequency = 1;
  double bandwidth = 0;   ///< Its spectrum falls as exp(−(Δω/bandwidth)²); 0 if unknown.
  double spread = 0;      ///< Its transverse wavenumber, 1/waist.
  double time_scale = 0;  ///< Over this its envelope is a cubic in time, for all purposes.
  double ends_at = 0;     ///< When all of it has passed its face.
  std::function<std::unique_ptr<Beam>(const MeshWave&)> beam;
};

/// One term of a weighted sum over times.
struct TimeTap {
  double delay;
  Signal weight;
};

/// ∫ dt for a signal close to its carrier: 1/(ω + δ) to second order, with δ = i ∂t on the
/// envelope.
inline std::array<TimeTap, 3> time_integral(double frequency) {
  constexpr double phase = 0.25;
  const Signal i(0, 1);
  const Signal slope = i / (2 * phase);
  const double curvature = 1 / (phase * phase);
  return {{{0, i / frequency * (1 + 2 * curvature)},
           {phase / frequency, i / frequency * std::polar(1.0, phase) * (-slope - curvature)},
           {-phase / frequency, i / frequency * std::polar(1.0, -phase) * (slope - curvature)}}};
}

}  // namespace anechoic::app
