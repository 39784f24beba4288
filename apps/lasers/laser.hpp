// A laser as planned: fitted to the box, timed, and checked against the solvers.
#pragma once

#include <anechoic/apps/lasers/given_laser.hpp>
#include <anechoic/core/domain.hpp>
#include <anechoic/core/units.hpp>

namespace anechoic::app {

class Beam;
class Dispersion;

struct Laser : LaserGeometry {
  explicit Laser(const LaserGeometry& given) : LaserGeometry(given) { faces[axis][side] = true; }

  double peak_time = 0;  ///< When t = 0 of the profile passes the focus.
  /// Makes a beam from a formula that holds everywhere. Without one, plane waves carry the samples.
  std::function<std::shared_ptr<const Beam>(const Laser&, const Dispersion&)> closed_form;
  std::shared_ptr<const Samples> field_samples;
  std::shared_ptr<const Samples> potential_samples;  ///< Samples of iω0 Ã, for the envelope.
  Complex envelope_phase = 1;  ///< The laser's potential is this times the envelope solver's Ã.

  Region extent{};  ///< Where the profile is, in (u, v, t).
  Region band{};    ///< Where its spectrum is, in (ku, kv, ω − ω0).
  /// Along u and v: the profile is the same everywhere, or repeats with the box.
  std::array<bool, 2> endless{};
  /// If set, the profile lies along the face and not across the beam, and every frequency has this
  /// wavevector there. Only so does a tilted wave fit a periodic box.
  std::optional<Point> along_face;
  bool continuous = false;  ///< It keeps its last value for ever.
  bool unbounded = false;   ///< It is as wide as the box lets it be, and so has no energy.

  double bandwidth = 0;   ///< Its spectrum falls as exp(−(Δω/bandwidth)²).
  double spread = 0;      ///< Its transverse wavenumber, 1/waist.
  double time_scale = 0;  ///< The time over which a cubic follows its envelope.

  ByFace<bool> faces{};  ///< It enters through those of these faces that absorb.
  double ends_at = 0;    ///< When all of it is in.
  double gone_at = 0;    ///< When even its tail has passed all of those faces.

  /// ∫ E² dA dt; in 2D per unit length, and for a continuous wave per unit time.
  double energy = 0;
  std::optional<double> energy_if_round;  ///< In 2D, that of the same profile in 3D.
  double peak = 0;                        ///< The highest a0.
  double share_in = 1;                    ///< Of its energy, what gets into the box.

  /// The wavevector of this length that has these parts on the profile's plane.
  Point wavevector(double wavenumber, double along_u, double along_v) const;
};

/// The SI value of the normalised unit of energy.
inline double joules_per_unit(const Units& units) {
  return Units::permittivity * std::pow(units.electric_field(), 2) * std::pow(units.length(), 3);
}

inline Point Laser::wavevector(double wavenumber, double along_u, double along_v) const {
  const Point sideways = plus(plus(Point{}, along_u, across[0]), along_v, across[1]);
  // Waves that are nearly at right angles to the beam carry next to nothing, so they are bounded.
  const auto forward = [&](const Point& k) {
    return std::sqrt(std::max(wavenumber * wavenumber - dot(k, k), 0.1 * wavenumber * wavenumber));
  };
  if (!along_face) return plus(sideways, forward(sideways), direction);
  Point k = plus(sideways, 1.0, *along_face);
  k[axis] = std::copysign(forward(k), direction[axis]);
  return k;
}

}  // namespace anechoic::app
