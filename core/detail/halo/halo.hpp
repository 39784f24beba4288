// Fills the ghost points of a list of fields. It knows no physics.
#pragma once

#include <anechoic/core/detail/halo/exchange.hpp>
#include <anechoic/core/field.hpp>
#include <anechoic/core/schedule.hpp>
#include <memory>
#include <vector>

namespace anechoic::detail {

template <class Real>
class Halo {
 public:
  struct Item {
    const Field<Real>* field;
    Axes axes;  ///< The axes along which the pass reads this field's neighbours.
  };

  Halo(Domain domain, Reach reach, std::vector<Item> items);

  /// Begins a pass whose kernels find the ghosts up to date. Faces only: no edges or corners.
  void begin_pass(Schedule& schedule) const;

 private:
  /// Calls visit(piece) for what crosses one face of the rank's box, as seen from inside the box.
  template <class Visit>
  void for_each_piece(int axis, int side, const Visit& visit) const;

  /// Calls visit(axis, side) for each side on which ghosts are needed.
  template <class Visit>
  void for_each_ghost_side(const Visit& visit) const;

  bool remote(int axis, int side) const;

  Domain domain_;
  Reach reach_;
  std::vector<Item> items_;
  std::unique_ptr<Exchange> exchange_;
};

}  // namespace anechoic::detail
