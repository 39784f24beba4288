// One wave as a layer meets it, flat or round. As in scattering theory, that is a channel.
#pragma once

#include <complex>

namespace anechoic::pml::detail {

using Complex = std::complex<double>;

/// A layer's plasma with the rate ν, where 1/ν = 1/2σ + 1/spread, adds strength ν/(ν + ∂t) to
/// (KΔ)².
struct Collisions {
  double strength = 0;  ///< nΔ²
  double spread = 0;
};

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
  Collisions collisions{};
  /// What the layer's κ gains with each unit of σ, while the tuner varies σ alone.
  double kappa_per_sigma = 0;
};

Channel flat_channel(Complex rate, Complex difference, double weight);
/// The other polarisation of a flat channel. It reflects alike, unless there are collisions.
Channel dual_channel(Channel flat);
/// A wave that does not travel at this radius is taken as flat.
Channel radial_channel(Complex rate, Complex difference, int inner_cells, int mode,
                       bool on_half_points, double weight);

}  // namespace anechoic::pml::detail
