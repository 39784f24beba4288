// A source on one plane of the mesh.
//
// The host evaluates its slowly changing envelope at a few times only. In between, a kernel
// interpolates that and supplies the carrier, so most steps copy nothing to the device, and
// none waits for it.
#pragma once

#include <anechoic/apps/lasers/beam.hpp>
#include <anechoic/core/field.hpp>
#include <optional>
#include <vector>

namespace anechoic::app {

template <class Real>
class Sheet {
 public:
  /// Is given this rank's part of the sheet.
  using Source = std::function<Sampler(const Box&)>;

  /// `box` is a plane across `axis`. Apart from exp(−i carrier t), `source` is close to a cubic
  /// over a few times `interval`.
  Sheet(const Domain& domain, const Box& box, int axis, const Source& source, double carrier,
        double interval);

  /// Call before planning a step that uses this time. It may have to run the schedule.
  void prepare(Schedule& schedule, const Execution& execution, double time);

  /// Plans target += Re(factor · source) on the sheet.
  void plan_add(Schedule& schedule, const Array<Real>& target, Signal factor, double time) const;

 private:
  static constexpr int knots = 4;

  Box box_;  ///< This rank's part.
  int axis_;
  Sampler source_;
  double carrier_;
  double interval_;
  /// The real and imaginary parts at knot n are in slot n mod 4.
  detail::Buffer<Real> parts_;
  std::array<std::optional<std::int64_t>, knots> held_;
};

}  // namespace anechoic::app
