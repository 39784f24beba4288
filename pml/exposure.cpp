#include <anechoic/pml/detail/recurrence.hpp>
#include <anechoic/pml/exposure.hpp>
#include <cmath>
#include <limits>

namespace anechoic::pml {

namespace {

/// KΔ along the normal for a stencil, given that of the wave with the same frequency and the same
/// wavenumber along the face on Yee's mesh. `squared` is the sum of both parts' squares there.
detail::Complex with_stencil(const FaceStencil& stencil, detail::Complex on_yee_mesh,
                             double squared) {
  if (stencil.along == 0 && stencil.mixed == 0) return on_yee_mesh;
  // With q = (KΔ)² and t that along the face, q (1 − d q − mixed t) is Yee's q.
  const detail::Complex q = on_yee_mesh * on_yee_mesh;
  const detail::Complex linear = 1.0 - stencil.mixed * (squared - q);
  if (!(linear.real() > 0)) return 0;
  return on_yee_mesh *
         std::sqrt(2.0 / (linear + std::sqrt(linear * linear - 4 * stencil.along * q)));
}

}  // namespace

Exposure plane_exposure(const Layer& layer, const std::vector<WeightedWave>& waves) {
  Exposure exposure{layer, {}};
  for (const WeightedWave& one : waves) {
    const double in_vacuum = detail::normal_difference(layer, {one.wave.frequency, 0});
    const double squared = in_vacuum * in_vacuum - one.density * layer.cell_size * layer.cell_size;
    // Below the plasma's cut-off a wave decays, whatever its angle.
    const detail::Complex on_yee_mesh =
        squared >= 0 ? detail::Complex(std::sqrt(squared) * std::cos(one.wave.angle),
                                       one.decay * layer.cell_size)
                     : detail::Complex(0, std::sqrt(-squared) + one.decay * layer.cell_size);
    const detail::Complex difference = with_stencil(layer.stencil, on_yee_mesh, squared);
    if (!(difference.real() < 2 && std::abs(difference) > 0)) continue;
    exposure.channels.push_back(detail::flat_channel(
        detail::trapezoid_rate(one.wave.frequency, layer.dt), difference, one.weight));
    if (!(one.density > 0 && one.spread > 0)) continue;
    exposure.channels.back().collisions = {one.density * layer.cell_size * layer.cell_size,
                                           one.spread};
    exposure.channels.push_back(detail::dual_channel(exposure.channels.back()));
  }
  return exposure;
}

double weighted_echo(const Exposure& exposure, const Profile& profile) {
  detail::Recurrence recurrence(detail::sample_half_cells(profile, exposure.layer.cells));
  double largest = std::numeric_limits<double>::quiet_NaN();
  for (const detail::Channel& channel : exposure.channels)
    largest = std::fmax(largest, std::norm(recurrence.echo(channel)));
  return std::sqrt(largest);
}

}  // namespace anechoic::pml
