// Electrons that the laser makes heavy: χ = n/γ, with γ² = 1 + |Ã|²/2.
//
// A layer damps Ã, so its own γ would fall to 1 within a few cells. Light that grazes a side face
// reflects from that. Instead, the side layers continue 1 − 1/γ from the face, as the exponential
// with its value and slope there, to their own complex coordinate. Their χ is then complex. In a
// dense plasma, where that could pump the light, they keep their own γ.
#pragma once

#include <anechoic/core/detail/memory/tables.hpp>
#include <anechoic/envelope/solver.hpp>

namespace anechoic::envelope {

/// It sets the solver's χ in every step, so the solver needs Options::max_susceptibility.
template <class Real>
class RelativisticPlasma : public Term<Real> {
 public:
  /// `profiles` are the solver's, and `frequency` is the light's. A side face whose profile is
  /// empty keeps its layer's own γ.
  RelativisticPlasma(const Domain& domain, const ByFace<pml::Profile>& profiles,
                     double frequency = 1);

  /// On the nodes, for the caller to fill. In a layer it should be that of the face.
  Field<Real>& density() { return density_; }

  void before(const Stage<Real>& stage) override;
  State<Real> state() override;
  State<Real> read_across(int level) override;

 private:
  struct Side {
    int axis;
    int outwards;
    Box face;
    Box layer;
    /// The complex distance from the face, in cells.
    anechoic::detail::Line<Real> depth_re;
    anechoic::detail::Line<Real> depth_im;
    /// The value and the slope, at even steps and then at odd ones. They move a cell a step.
    std::vector<Field<Real>> carried;
  };

  void add_side(const Domain& domain, int axis, int side, const pml::Profile& profile,
                double frequency);
  template <int Unit>
  void plan(const Stage<Real>& stage) const;

  Grid grid_;
  Field<Real> density_;
  anechoic::detail::Tables<Real> tables_;
  std::vector<Side> sides_;
};

}  // namespace anechoic::envelope
