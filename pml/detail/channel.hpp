// One wave as a layer meets it, flat or round. As in scattering theory, that is a channel.
#pragma once

#include <complex>

namespace anechoic::pml::detail {

using Complex = std::complex<double>;

struct Channel {
  Complex rate;        ///< What ∂t makes of the wave.
  Complex difference;  ///< KΔ. Its imaginary part is the decay towards the layer.
  int inner_cells;     ///< Between the axis and the layer; 0 for a flat face.
  int mode;
  /// True if the field lives on half points and has no slope at the conductor, as Bx does.
  /// Otherwise it lives on nodes and vanishes there.
  bool on_half_points;
  Complex outgoing;  ///< The admittances of the vacuum's two waves.
  Complex incoming;
  double weight;
};

Channel flat_channel(Complex rate, Complex difference, double weight);
/// A wave that does not travel at this radius is taken as flat.
Channel radial_channel(Complex rate, Complex difference, int inner_cells, int mode,
                       bool on_half_points, double weight);

}  // namespace anechoic::pml::detail
