// Currents that a layer has to stretch as it does ∂t E. For each, the layer's update acts on E + P,
// where P is the integral of the current over time.
#pragma once

#include <anechoic/core/maxwell.hpp>

namespace anechoic::pml::detail {

/// Before the update: from E to E + P.
template <class Real>
void plan_combine(const Stage<Real>& stage, const Grid& grid, int component,
                  const Field<Real>& displacement);

/// After it: P += dt J, back to E, and then P += conductance · E.
template <class Real>
void plan_separate(const Stage<Real>& stage, const Grid& grid, int component,
                   const Field<Real>& displacement, const Array<Real>& current, double dt,
                   double conductance = 0);

/// An absorbing wall is such a current, 2E/Δ, on its nodes. Left unstretched where it runs through
/// a layer, it is stable only in vacuum and with α = 0. Add this after the walls.
template <class Real>
class WallsInLayers : public Term<Real> {
 public:
  explicit WallsInLayers(const Domain& domain);

  void before_e(const Stage<Real>& stage) override;
  void after_e(const Stage<Real>& stage) override;
  State<Real> state() override;

 private:
  struct Edge {
    int axis;
    int component;
    Field<Real> displacement;
  };

  Grid grid_;
  std::vector<Edge> edges_;
};

}  // namespace anechoic::pml::detail
