// The recurrence for one cylindrical wave: (1/r̃s) δ((r̃/s) δA) + (K² − m²/r̃²) A = 0.
#pragma once

#include <anechoic/pml/detail/recurrence.hpp>

namespace anechoic::pml::detail {

struct RadialWave {
  double difference;  ///< KΔr
  int mode;
  /// True if A lives on half points and has no slope at the conductor, as Bx does. Otherwise it
  /// lives on nodes and vanishes there.
  bool on_half_points;
};

/// A layer as one frequency sees it.
class RadialLayer {
 public:
  RadialLayer(const std::vector<Stretch>& half_cells, int inner_cells, Complex rate);

  /// r δA / A where the layer meets the vacuum.
  Complex admittance(const RadialWave& wave) const;

 private:
  struct Link {
    Complex series;  ///< s/r̃
    Complex shunt;   ///< r̃ s
  };

  std::vector<Link> links_;
};

/// The admittance of unbounded vacuum; NaN if the wave is unresolved, or evanescent at this radius.
Complex outgoing_admittance(int inner_cells, const RadialWave& wave);

inline double reflected_fraction(Complex admittance, Complex outgoing) {
  return std::abs(admittance - outgoing) / std::abs(admittance - std::conj(outgoing));
}

}  // namespace anechoic::pml::detail
