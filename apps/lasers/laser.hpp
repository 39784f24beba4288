// A [[laser]] of a deck.
#pragma once

#include <anechoic/apps/lasers/vectors.hpp>
#include <anechoic/core/domain.hpp>
#include <anechoic/core/units.hpp>
#include <memory>
#include <optional>

namespace anechoic::app {

struct LasyFile;
struct Samples;

struct GaussianPulse {
  double waist;     ///< Where the field falls to 1/e; infinite for a plane wave.
  double duration;  ///< FWHM of the intensity.
};

/// A pulse is given on the plane through its focus, over (u, v, t): the distances along `across`,
/// and the time from `peak_time`. There E = Re(amplitude · profile · polarization · exp(−iωt)).
struct Laser {
  int axis = 0;  ///< Of its own face.
  int side = 0;
  bool placed = false;  ///< In the box at t = 0, rather than injected.
  bool drives_maxwell = false;
  bool drives_envelope = false;

  Point focus{};
  Point direction{};
  std::array<Point, 2> across{};
  VectorSignal polarization{};  ///< Of length 1, and at right angles to the direction.
  double peak_time = 0;
  double frequency = 1;
  Signal amplitude = 1;

  /// The profile is a formula that holds everywhere, or else it is carried by its spectrum.
  std::optional<GaussianPulse> gaussian;
  std::shared_ptr<const Samples> field_samples;
  std::shared_ptr<const Samples> potential_samples;  ///< Of iω0 Ã.

  /// Set for a run that goes on from checkpoint format 1. Its Ã lacks the factor −i, and a file is
  /// carried without diffraction.
  bool as_in_format_1 = false;
  std::shared_ptr<const LasyFile> undiffracted;

  Region extent{};  ///< Of the profile in (u, v, t).
  Region band{};    ///< Of its spectrum, about the carrier.
  /// Along u and v: the profile is the same everywhere, or repeats with the box.
  std::array<bool, 2> endless{};
  /// If set, the profile lies along the face and not across the beam, and every frequency has this
  /// wavevector there. Only so does a tilted wave fit a periodic box.
  std::optional<Point> along_face;
  bool continuous = false;  ///< It keeps its last value for ever.
  bool unbounded = false;   ///< It is as wide as the box lets it be, and so has no energy.

  double bandwidth = 0;   ///< Its spectrum falls as exp(−(Δω/bandwidth)²).
  double spread = 0;      ///< Its transverse wavenumber, 1/waist.
  double time_scale = 0;  ///< Over this its envelope is a cubic in time, for all purposes.

  ByFace<bool> faces{};  ///< Those of them that absorb inject it.
  double ends_at = 0;    ///< When all of it is in.
  double gone_at = 0;    ///< When even its tail has passed all of those faces.

  /// ∫ E² dA dt; in 2D per unit length, and for a continuous wave per unit time.
  double energy = 0;
  std::optional<double> energy_if_round;  ///< In 2D, that of the same profile in 3D.
  double peak = 0;                        ///< a0
  double share_in = 1;

  /// The axis of the mesh that u (0) or v (1) follows when there is no tilt.
  int lateral(int n) const {
    const int first = axis == 0 ? 1 : 0;
    return n == 0 ? first : 3 - axis - first;
  }

  /// Of the plane wave of this length that has these wavenumbers on the profile's plane.
  Point wavevector(double wavenumber, double along_u, double along_v) const;
};

inline double joules_per_unit(const Units& units) {
  return Units::permittivity * std::pow(units.electric_field(), 2) * std::pow(units.length(), 3);
}

inline Point Laser::wavevector(double wavenumber, double along_u, double along_v) const {
  const Point sideways = plus(plus(Point{}, along_u, across[0]), along_v, across[1]);
  // Waves that are nearly at right angles to the beam count for nothing, and are kept from it.
  const auto forward = [&](const Point& k) {
    return std::sqrt(std::max(wavenumber * wavenumber - dot(k, k), 0.1 * wavenumber * wavenumber));
  };
  if (!along_face) return plus(sideways, forward(sideways), direction);
  Point k = plus(sideways, 1.0, *along_face);
  k[axis] = std::copysign(forward(k), direction[axis]);
  return k;
}

}  // namespace anechoic::app
