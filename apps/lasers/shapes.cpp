#include <anechoic/apps/lasers/shapes.hpp>
#include <anechoic/core/grid.hpp>
#include <utility>

namespace anechoic::app {
namespace {

/// The largest |f| of a Gaussian mode, whose argument is in waists.
template <class Function>
double highest_of(const Function& f) {
  double highest = 0;
  for (int n = 0; n < 10'000; ++n) highest = std::max(highest, std::abs(f(n * 1e-3)));
  return highest;
}

// By recurrence: not every C++ library has std::hermite and std::assoc_laguerre.
double hermite_gauss(int order, double x) {
  double lower = 0;
  double value = std::exp(-x * x);
  for (int n = 0; n < order; ++n)
    lower = std::exchange(value, 2 * (std::sqrt(2.0) * x * value - n * lower));
  return value;
}

double laguerre_gauss(int p, int l, double r) {
  if (r > 30) return 0;
  const double x = 2 * r * r;
  double lower = 0;
  double value = std::pow(r, l) * std::exp(-r * r);
  for (int n = 0; n < p; ++n)
    lower = std::exchange(value, ((2 * n + 1 + l - x) * value - (n + l) * lower) / (n + 1));
  return value;
}

double rise(double part) { return std::pow(std::sin(pi / 2 * std::clamp(part, 0.0, 1.0)), 2); }

double part_of_ramp_to_half_intensity() { return 2 / pi * std::asin(std::pow(0.5, 0.25)); }

}  // namespace

Spot super_gaussian_spot(double waist, double order) {
  return [=](double u, double v) {
    return std::exp(-std::pow((u * u + v * v) / (waist * waist), order / 2));
  };
}

Spot laguerre_gauss_spot(double waist, int p, int l) {
  const double peak = highest_of([=](double r) { return laguerre_gauss(p, std::abs(l), r); });
  return [=](double u, double v) {
    return laguerre_gauss(p, std::abs(l), std::hypot(u, v) / waist) / peak *
           std::polar(1.0, l * std::atan2(v, u));
  };
}

Spot hermite_gauss_spot(double waist, int along_u, int along_v) {
  const double peak = highest_of([=](double x) { return hermite_gauss(along_u, x); }) *
                      highest_of([=](double x) { return hermite_gauss(along_v, x); });
  return [=](double u, double v) {
    return hermite_gauss(along_u, u / waist) * hermite_gauss(along_v, v / waist) / peak;
  };
}

TemporalProfile gaussian_pulse(double duration, double dispersion) {
  const double tau_squared = duration * duration / (2 * std::log(2.0));
  const Complex rate = 1.0 / Complex(tau_squared, -2 * dispersion);
  const Complex height = std::sqrt(tau_squared * rate);
  return [=](double t) { return height * std::exp(-t * t * rate); };
}

TemporalProfile super_gaussian_pulse(double duration, double order) {
  return [=](double t) { return std::exp2(-std::pow(std::abs(2 * t / duration), order) / 2); };
}

TemporalProfile flat_top_pulse(double duration, double ramp) {
  const double end = duration / 2 + part_of_ramp_to_half_intensity() * ramp;
  return [=](double t) { return rise((end - std::abs(t)) / ramp); };
}

TemporalProfile continuous_pulse(double ramp) {
  return [=](double t) { return rise(1 + t / ramp); };
}

double shortest_flat_top() { return 2 * (1 - part_of_ramp_to_half_intensity()); }

}  // namespace anechoic::app
