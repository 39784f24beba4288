// One wave in one layer, flat or round, as a ladder: from the conductor inwards, half cells add in
// turn to the flux and to the value,
//   flux += (K² s r̃ − m² s/r̃) value,      value −= (s/r̃) flux,
// with r̃ = 1 on a flat face. The admittance flux/value at the face gives the reflection.
#pragma once

#include <anechoic/pml/profile.hpp>
#include <complex>
#include <vector>

namespace anechoic::pml::detail {

using Complex = std::complex<double>;

struct Channel {
  Complex rate;        ///< What ∂t makes of the wave.
  Complex difference;  ///< KΔ. Its imaginary part is the decay towards the layer.
  int inner_cells;     ///< Between the axis and the layer; 0 for a flat face.
  int mode;
  bool on_half_points;
  Complex outgoing;  ///< The admittances of the vacuum's two waves.
  Complex incoming;
  double weight;
};

Channel flat_channel(Complex rate, Complex difference, double weight);
/// A wave that does not travel at this radius is taken as flat.
Channel radial_channel(Complex rate, Complex difference, int inner_cells, int mode,
                       bool on_half_points, double weight);

/// Solves ladders one after another, in the same memory.
class Ladder {
 public:
  /// `half_cells` is the stretch at every half cell of depth, from 0 to the conductor.
  explicit Ladder(std::vector<Stretch> half_cells);

  /// The reflected amplitude times the channel's weight.
  Complex echo(const Channel& channel);
  /// How the last echo changes with σ at each half cell, given a trapezoidal radius.
  const std::vector<Complex>& slopes(const Channel& channel);

 private:
  struct Rung {
    Complex over_q;  ///< ∂s/∂σ
    Complex s;
    Complex radius;
    Complex over_radius;
    Complex source;  ///< The value or the flux that this rung read.
  };

  void prepare(const Channel& channel);

  std::vector<Stretch> half_cells_;
  std::vector<Rung> rungs_;
  Complex rate_ = 0;
  int inner_cells_ = -1;
  Complex sensitivity_;
  std::vector<Complex> slopes_;
};

}  // namespace anechoic::pml::detail
