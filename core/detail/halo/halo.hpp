// The one halo exchange: it fills the ghost points of fields, or sums them. It knows no physics.
#pragma once

#include <anechoic/core/detail/halo/exchange.hpp>
#include <anechoic/core/field.hpp>
#include <anechoic/core/schedule.hpp>
#include <memory>
#include <vector>

namespace anechoic::detail {

enum class HaloMode {
  copy,  ///< Ghosts take the values of the points that they stand for.
  add    ///< Ghosts are added to those points, as after a deposit.
};

template <class Real>
class Halo {
 public:
  struct Item {
    const Field<Real>* field;
    Axes axes = all_axes;  ///< The axes along which this field takes part.
  };

  /// `reach` is how many ghosts take part. With its `corners` the axes go in turn, and each also
  /// carries all the ghosts that a field has on the others. Throws std::invalid_argument if this
  /// rank is thinner than the reach.
  Halo(Domain domain, Reach reach, std::vector<Item> items, HaloMode mode = HaloMode::copy);

  /// Begins a pass whose kernels find the exchange done.
  void begin_pass(Schedule& schedule) const;

 private:
  /// Axes whose messages travel at the same time.
  struct Round {
    Axes axes;
    std::unique_ptr<Exchange> exchange;
  };

  void add_round(Axes axes);
  void plan_wrap(Schedule& schedule, int axis) const;
  void plan_round(Schedule& schedule, const Round& round) const;
  void plan_arrival(Schedule& schedule, const char* label, const Box& box, const Array<Real>& to,
                    const Array<Real>& from, Schedule::Role role) const;
  /// Calls visit(array, plane) for what crosses a face of the rank's box. The plane is the last
  /// one inside.
  template <class Visit>
  void for_each_piece(int axis, int side, const Visit& visit) const;
  /// Calls visit(peer, tag, array, box) for the parts of the messages that leave, or that arrive.
  template <class Visit>
  void for_each_part(Axes axes, bool arriving, const Visit& visit) const;

  Domain domain_;
  Reach reach_;
  std::vector<Item> items_;
  HaloMode mode_;
  std::vector<Round> rounds_;
};

}  // namespace anechoic::detail
