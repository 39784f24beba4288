// Ready-made profiles across a beam and in time. Each peaks at 1.
#pragma once

#include <anechoic/apps/lasers/vectors.hpp>
#include <functional>

namespace anechoic::app {

using Spot = std::function<Complex(double u, double v)>;
using TemporalProfile = std::function<Complex(double t)>;

/// exp(−(r/waist)^order)
Spot super_gaussian_spot(double waist, double order);
/// With the phase exp(ilθ), θ going from u to v.
Spot laguerre_gauss_spot(double waist, int p, int l);
Spot hermite_gauss_spot(double waist, int along_u, int along_v);

/// Durations are the FWHM of the intensity. With a group-delay dispersion, that and the peak are
/// those before it stretches the pulse.
TemporalProfile gaussian_pulse(double duration, double dispersion);
TemporalProfile super_gaussian_pulse(double duration, double order);
/// The field rises and falls as sin² over `ramp`.
TemporalProfile flat_top_pulse(double duration, double ramp);
/// The ramp ends at t = 0.
TemporalProfile continuous_pulse(double ramp);

/// The least duration of a flat top, over its ramp.
double shortest_flat_top();

}  // namespace anechoic::app
