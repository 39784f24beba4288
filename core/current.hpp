// A current density J(x) f(t) that drives E.
#pragma once

#include <anechoic/core/maxwell.hpp>
#include <functional>

namespace anechoic {

namespace detail {

/// Plans from −= weight · values.
template <class Real>
void plan_subtract(Schedule& schedule, const Grid& grid, const Array<Real>& from,
                   const Array<Real>& values, const Box& box, double weight);

}  // namespace detail

/// Plans E −= dt · amplitude · J for one component, on a box in the physical cells.
template <class Real>
void plan_current(const Stage<Real>& stage, const Grid& grid, int component,
                  const Array<Real>& density, const Box& box, double amplitude);

/// One component of a current. It takes memory and time only on the box where it flows.
template <class Real>
class Current : public Term<Real> {
 public:
  /// `amplitude` is called with the time of each half step.
  Current(const Domain& domain, int component, const Box& box,
          std::function<double(double)> amplitude);

  /// J at the positions of that component of E, for the caller to fill.
  Field<Real>& density() { return density_; }

  void after_e(const Stage<Real>& stage) override;

 private:
  Grid grid_;
  int component_;
  Field<Real> density_;
  std::function<double(double)> amplitude_;
};

}  // namespace anechoic
