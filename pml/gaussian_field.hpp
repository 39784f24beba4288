// A focused Gaussian pulse, in closed form.
//
// With s along the beam and q = s − i zR, ψ = f(t − s − r²/2q) (−i zR/q)^(d/2) solves the paraxial
// equation for every frequency of a pulse f at once. The vector fields follow from it to second
// order in the divergence, which is what keeps a tight focus from leaking backwards.
//
// The field is the derivative in time of a potential that is zero before and after: 1/ω, to second
// order in δ = ω − ω0, times ψ. That leaves ψ as it is but for a factor 1 + (δ/ω0)³.
#pragma once

#include <anechoic/core/grid.hpp>
#include <anechoic/core/vectors.hpp>

namespace anechoic::pml {

/// How a mesh carries a pulse's carrier.
struct MeshWave {
  double index;  ///< k/ω
  /// Of the differences of the phase; E and B are at right angles to it.
  vectors::Point direction;
  double diffraction = 1;  ///< How much faster than in vacuum a beam spreads.
};

/// At its focus, E = Re(amplitude · polarization · exp(−iω(t − peak_time))) times the envelope.
struct GaussianShape {
  double frequency;
  double waist;     ///< Where the field falls to 1/e; infinite for a plane wave.
  double duration;  ///< FWHM of the intensity.
  vectors::Complex amplitude;
  double peak_time;
  vectors::Point focus;
  vectors::Point direction;
  vectors::Point across;  ///< At right angles to the direction; in 2D, within the plane.
  vectors::ComplexVector polarization;
  bool zero_area = true;  ///< Whether the field is corrected so that ∫E dt vanishes.
};

/// The fields are the real parts of what it gives.
class GaussianField {
 public:
  /// `mesh_frequency` is what the solver's difference in time makes of the carrier's.
  GaussianField(const GaussianShape& shape, const MeshWave& wave, Geometry geometry,
                double mesh_frequency);

  /// ψ at a point.
  vectors::Complex scalar(const vectors::Point& x, double time) const;
  /// E, or the cB that goes with it on Yee's mesh. If `integrated`, its integral over time.
  vectors::ComplexVector field(FieldKind kind, const vectors::Point& x, double time,
                               bool integrated = false) const;

 private:
  struct Place;
  struct Scalar;

  Place locate(const vectors::Point& x) const;
  Scalar scalar_at(const Place& at, double time) const;
  vectors::Complex filtered(const Scalar& psi, bool integrated) const;

  GaussianShape shape_;
  MeshWave wave_;
  bool two_dimensional_;
  double mesh_frequency_;
  double inverse_rayleigh_;
  /// The true rate of diffraction over the paraxial one. Without it a tight focus would come early.
  double spreading_;
  double tau_squared_;
  vectors::Point second_across_;
  vectors::Point field_v_;
  vectors::Point field_u_;
  std::array<vectors::Complex, 2> jones_;
};

}  // namespace anechoic::pml
