// The energy that has left through each absorbing face.
#pragma once

#include <anechoic/core/maxwell.hpp>
#include <optional>

namespace anechoic {

namespace detail {

/// Flux integrated over time, point by point, so that a step needs no reduction.
template <class Real>
class FaceSums {
 public:
  struct Sum {
    int axis;
    int side;
    Field<Real> field;
    /// From the field's index to the place whose area counts.
    Stagger stagger;
    int offset;
  };

  explicit FaceSums(const Domain& domain) : domain_(domain) {}

  /// Adds a sum on the physical part of the plane `index`, if that face absorbs.
  void add(const std::string& name, int axis, int side, int index, Stagger stagger, int offset = 0);

  const std::vector<Sum>& sums() const { return sums_; }
  State<Real> state();
  /// This rank's share; none for a face that lets nothing through.
  ByFace<std::optional<double>> totals(const Execution& execution) const;

 private:
  Domain domain_;
  std::vector<Sum> sums_;
};

}  // namespace detail

/// Integrates the Poynting flux. Energy that comes in counts as negative.
template <class Real>
class FaceEnergy : public Term<Real> {
 public:
  explicit FaceEnergy(const Domain& domain);

  void before_b(const Stage<Real>& stage) override;
  void after_b(const Stage<Real>& stage) override { before_b(stage); }
  State<Real> state() override { return sums_.state(); }

  ByFace<std::optional<double>> totals(const Execution& execution) const {
    return sums_.totals(execution);
  }

 private:
  detail::FaceSums<Real> sums_;
};

}  // namespace anechoic
