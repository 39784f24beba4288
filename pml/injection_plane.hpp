// An oscillating source on one plane of the mesh.
//
// The host evaluates its slowly changing envelope at a few times only, the knots. In between, a
// kernel interpolates that and supplies the carrier, so most steps copy nothing to the device, and
// none waits for it.
#pragma once

#include <anechoic/core/field.hpp>
#include <anechoic/core/schedule.hpp>
#include <complex>
#include <functional>
#include <optional>

namespace anechoic::pml {

/// The values on some box at a time, in C order and with the carrier. The field is their real part.
using Sampler = std::function<std::vector<std::complex<double>>(double time)>;

template <class Real>
class InjectionPlane {
 public:
  /// `box` is a plane across `axis`, and `source` is called once, with this rank's part of it.
  /// Apart from exp(−i carrier t), its values are close to a cubic over a few times `interval`.
  InjectionPlane(const Domain& domain, const Box& box, int axis,
                 const std::function<Sampler(const Box&)>& source, double carrier, double interval);

  /// Samples the knots around a time. If one is new, it first runs the steps that are `queued`.
  void prepare(const Execution& execution, double time, Schedule* queued);

  /// Plans target += Re(factor · source) on the part of the plane `within` a box. Throws
  /// std::logic_error unless it is prepared for that time.
  void plan_add(Schedule& schedule, const Box& within, const Array<Real>& target,
                std::complex<double> factor, double time) const;

 private:
  static constexpr int knots = 4;

  Box box_;  ///< This rank's part.
  int axis_;
  Sampler source_;
  double carrier_;
  double interval_;
  anechoic::detail::Buffer<Real>
      parts_;  ///< Slot n mod 4 has the real and imaginary parts at knot n.
  std::array<std::optional<std::int64_t>, knots> held_;  ///< The knot in each slot.
};

}  // namespace anechoic::pml
