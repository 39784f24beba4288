// Ready-made profiles across a beam and in time. Each peaks at 1.
#pragma once

#include <anechoic/apps/lasers/vectors.hpp>
#include <functional>

namespace anechoic::app {

using Spot = std::function<Signal(double u, double v)>;
using Course = std::function<Signal(double t)>;

/// exp(−(r/waist)^order)
Spot super_gaussian_spot(double waist, double order);
/// With the phase exp(ilθ), θ going from u to v.
Spot laguerre_gauss_spot(double waist, int p, int l);
Spot hermite_gauss_spot(double waist, int along_u, int along_v);

/// Durations are the FWHM of the intensity. With a group-delay dispersion, that and the peak are
/// those before it stretches the pulse.
Course gaussian_course(double duration, double dispersion);
Course super_gaussian_course(double duration, double order);
/// The field rises and falls as sin² over `ramp`.
Course flat_top_course(double duration, double ramp);
/// The ramp ends at t = 0.
Course continuous_course(double ramp);

/// The shortest flat top, in ramps.
double shortest_flat_top();

}  // namespace anechoic::app
