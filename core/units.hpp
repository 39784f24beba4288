// Normalised units: time in 1/ω0, length in c/ω0, E in m c ω0/e, density in the critical density.
#pragma once

#include <anechoic/core/grid.hpp>

namespace anechoic {

/// What one normalised unit is in SI.
struct Units {
  static constexpr double light_speed = 299792458;
  static constexpr double electron_mass = 9.1093837015e-31;
  static constexpr double elementary_charge = 1.602176634e-19;
  static constexpr double permittivity = 8.8541878128e-12;

  double wavelength = 0.8e-6;

  /// In metres.
  double length() const { return wavelength / (2 * pi); }
  /// In seconds.
  double time() const { return length() / light_speed; }
  /// In tesla.
  double magnetic_field() const { return electron_mass / (elementary_charge * time()); }
  /// In volts a metre.
  double electric_field() const { return light_speed * magnetic_field(); }
  /// In particles a cubic metre.
  double density() const { return permittivity * magnetic_field() / (elementary_charge * time()); }
};

}  // namespace anechoic
