// A laser as a deck gives it.
#pragma once

#include <anechoic/apps/lasers/samples.hpp>
#include <memory>
#include <optional>

namespace anechoic::app {

struct LasyFile;

/// A pulse is given on the plane through its focus, over (u, v, t): the distances along `across`,
/// and the time from its peak. There E = Re(amplitude · profile · polarization · exp(−iωt)).
struct LaserGeometry {
  int axis = 0;  ///< With `side`, the face that it comes from.
  int side = 0;
  bool placed = false;  ///< In the box at t = 0, rather than injected.
  bool drives_maxwell = false;
  bool drives_envelope = false;

  Point focus{};
  Point direction{};
  std::array<Point, 2> across{};
  ComplexVector polarization{};  ///< Of length 1, and at right angles to the direction.
  double frequency = 1;
  Complex amplitude = 1;  ///< As given, it does not yet include a0 or the energy.

  /// The axis of the mesh that u (0) or v (1) follows when there is no tilt.
  int lateral(int n) const {
    const int first = axis == 0 ? 1 : 0;
    return n == 0 ? first : 3 - axis - first;
  }
};

struct GaussianPulse {
  double waist;           ///< Where the field falls to 1/e; infinite for a plane wave.
  double duration;        ///< FWHM of the intensity.
  bool zero_area = true;  ///< Whether the field is corrected so that ∫E dt vanishes.
};

struct GivenLaser : LaserGeometry {
  std::shared_ptr<const LasyFile> file;  ///< If set, it gives the profile and the strength.
  PulseProfile profile;
  bool by_formula = false;       ///< The profile is the deck's, and not a ready-made shape.
  std::array<bool, 2> varies{};  ///< Whether the profile depends on u, and on v.
  std::optional<GaussianPulse> gaussian;  ///< Set if the profile is a plain Gaussian.
  double a0 = 1;
  std::optional<double> joules;  ///< If set, this energy fixes the strength, and a0 does not.
  std::optional<double> peak_time;
};

}  // namespace anechoic::app
