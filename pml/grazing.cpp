#include <algorithm>
#include <anechoic/core/grid.hpp>
#include <anechoic/pml/grazing.hpp>
#include <cmath>

namespace anechoic::pml {

// After a path z the echo at the face is w/(2√π) ∫ R(K) exp(iKD − iK²z/2ω − K²w²/4) dK. Any contour
// from i∞ to ∞ will do. This one leaves the real axis at the stationary point, crosses the
// integrand's saddle at half that real part, and then closes in on the imaginary axis.
std::vector<WeightedWave> decaying_waves(const GrazingBeam& beam) {
  const double in_plasma = std::sqrt(beam.frequency * beam.frequency - beam.density);
  if (!(in_plasma > 0)) return {};
  const double time = beam.path / beam.frequency;
  const double stationary = std::min(beam.distance / time, in_plasma);
  const double strongest = 2 * beam.distance / (beam.waist * beam.waist);
  constexpr double ratio = 1.3;
  std::vector<WeightedWave> waves;
  for (int n = 0; n < 60; ++n) {
    const double t = stationary / 5 * std::pow(ratio, n);
    if (t > strongest) break;
    const double k = std::max(stationary - t, stationary / 2) * std::min(1.0, 8 / (t * t * time));
    const double exponent =
        -t * (beam.distance - k * time) + (t * t - k * k) * beam.waist * beam.waist / 4;
    const double weight =
        std::min(1.0, std::hypot(k, t) * beam.waist / (2 * std::sqrt(pi)) * std::exp(exponent));
    if (weight > 1e-9)
      waves.push_back({{beam.frequency, std::acos(k / in_plasma)}, weight, t, beam.density});
  }
  return waves;
}

}  // namespace anechoic::pml
