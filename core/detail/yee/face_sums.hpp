// Flux through the faces, integrated over time point by point, so that a step needs no reduction.
//
// The flux is taken a little inside a face, where an injected laser is whole. The points between
// there and the face are its rim. What has left the box is what has left the core, less what the
// rims have gained.
#pragma once

#include <anechoic/core/field.hpp>
#include <optional>

namespace anechoic::detail {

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

  struct Rim {
    int axis;
    int side;
    Field<Real> first_energy;
  };

  /// The rims of absorbing faces are this many nodes thick, on the low and on the high side.
  FaceSums(const Domain& domain, const std::array<int, 2>& rim_nodes);

  /// Adds a sum on the physical part of the plane `index`, if that face absorbs.
  void add(const std::string& name, int axis, int side, int index, Stagger stagger, int offset = 0);

  const Domain& domain() const { return domain_; }
  const std::vector<Sum>& sums() const { return sums_; }
  const std::vector<Rim>& rims() const { return rims_; }
  /// The physical points that are in no rim.
  Box core(Stagger stagger) const;

  State<Real> state();
  State<Real> rim_state();
  /// This rank's share of the sums alone; none for a face that lets nothing through.
  ByFace<std::optional<double>> totals(const Execution& execution) const;

 private:
  Domain domain_;
  Box core_;
  std::vector<Sum> sums_;
  std::vector<Rim> rims_;
};

}  // namespace anechoic::detail
