// Thermal momenta at any temperature. With θ = T/m, the kinetic energy x = (γ − 1)/θ has the
// density
//   √(x (2 + θx)) (1 + θx) exp(−x)  in a plasma, and  x (2 + θx) exp(−x)  among what crosses a
//   plane.
// Temperatures that differ by axis stretch the momenta of their mean by √(θ_axis/θ).
#pragma once

#include <anechoic/apps/pic/kernels/random.hpp>
#include <anechoic/apps/pic/storage/row.hpp>

namespace anechoic::pic {

/// The momentum of a particle of a plasma at rest. `theta` is T/m by axis.
inline std::array<double, 3> thermal_momentum(const std::array<double, 3>& theta,
                                              Random<double>& random) {
  const double mean = (theta[0] + theta[1] + theta[2]) / 3;
  // √(2 + θx) lies below its tangent at x = 2, with which the density is a sum of three gamma
  // distributions. Nine draws in ten or more are kept.
  const double constant = 2 + mean;
  const double shares[3] = {constant, 1.5 * mean * (constant + 0.5), 3.75 * mean * mean / 2};
  for (;;) {
    std::array<double, 4> normal{};
    random.two_normal(normal[0], normal[1]);
    random.two_normal(normal[2], normal[3]);
    const double first =
        (normal[0] * normal[0] + normal[1] * normal[1] + normal[2] * normal[2]) / 2;
    const double choice = random.uniform() * (shares[0] + shares[1] + shares[2]);
    double x = first;
    if (choice > shares[0]) x -= std::log(random.uniform());
    if (choice > shares[0] + shares[1]) x -= std::log(random.uniform());
    const double half = 1 + mean * x / 2;
    if (random.uniform() * (constant + mean * x / 2) > 2 * std::sqrt((1 + mean) * half)) continue;
    const auto along = [&](int c) { return normal[c] * std::sqrt(theta[c] * half * x / first); };
    return {along(0), along(1), along(2)};
  }
}

/// The momentum of a particle of such a plasma that crosses a plane, towards +`axis`.
template <class Real>
KOKKOS_FORCEINLINE_FUNCTION void draw_thermal_flux(const Real (&theta)[3], int axis,
                                                   bool relativistic, Random<Real>& random,
                                                   Real (&u)[3]) {
  const Real mean = relativistic ? (theta[0] + theta[1] + theta[2]) / 3 : 0;
  // These three give the direction, and half their square is x at θ = 0.
  u[axis] = random.rayleigh();
  random.two_normal(u[(axis + 1) % 3], u[(axis + 2) % 3]);
  const Real first = (u[0] * u[0] + u[1] * u[1] + u[2] * u[2]) / 2;
  const Real x = first - (random.uniform() * (1 + mean) < mean ? std::log(random.uniform()) : 0);
  ANECHOIC_UNROLL
  for (int c = 0; c < 3; ++c) u[c] *= std::sqrt(theta[c] * (1 + mean * x / 2) * x / first);
}

}  // namespace anechoic::pic
