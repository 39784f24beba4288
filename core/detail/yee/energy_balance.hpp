// The exact energy balance of the faces. Beside the sums of FaceSums it counts the flux of the last
// half step, and the energy in the rims. BalanceStart records both at t = 0, and BalanceTotals
// counts from there.
#pragma once

#include <anechoic/core/detail/launch/reduce.hpp>
#include <anechoic/core/detail/yee/cell_volume.hpp>
#include <anechoic/core/detail/yee/face_sums.hpp>

namespace anechoic::detail {

struct Nothing {
  KOKKOS_FORCEINLINE_FUNCTION double operator()(const Index& /*p*/) const { return 0; }
};

/// Where rims meet, a point belongs to that of the first axis.
KOKKOS_FORCEINLINE_FUNCTION bool in_rim(int axis, const Box& core, const Index& p) {
  return (axis < 1 || core.contains(0, p[0])) && (axis < 2 || core.contains(1, p[1])) &&
         !(axis == 0 ? core.contains(0, p[0])
                     : (axis == 1 ? core.contains(1, p[1]) : core.contains(2, p[2])));
}

template <class Real, class Value>
struct Note {
  Array<Real> to;
  Value value;
  double sign;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Index& p) const {
    to(p) = static_cast<Real>(sign * value(p));
  }
};

template <class Real>
class BalanceStart {
 public:
  BalanceStart(const Execution& execution, const FaceSums<Real>& sums)
      : execution_(execution), row_axis_(sums.domain().grid().row_axis()) {}

  template <class Pending>
  void enter(const typename FaceSums<Real>::Sum& sum, const Pending& pending) const {
    note(sum.field, pending, -1);
  }

  template <class Energy>
  void enter(const typename FaceSums<Real>::Rim& rim, const Energy& energy) const {
    note(rim.first_energy, energy, 1);
  }

 private:
  template <class Value>
  void note(const Field<Real>& field, const Value& value, double sign) const {
    launch(execution_, "anechoic::face_energy::open", field.owned(), row_axis_,
           Note<Real, Value>{field.array(), value, sign});
  }

  const Execution& execution_;
  int row_axis_;
};

template <class Real, class Pending>
struct OverArea {
  Array<Real> sum;
  Pending pending;
  CellVolume volume;
  Stagger stagger;
  int axis;
  int offset;
  double factor;

  KOKKOS_FORCEINLINE_FUNCTION Tally operator()(const Index& p) const {
    return {factor * (sum(p) + pending(p)) * volume(p.moved(axis, offset), stagger), 0};
  }
};

template <class Real, class Energy>
struct LostByRim {
  Array<Real> first;
  Energy now;

  KOKKOS_FORCEINLINE_FUNCTION Tally operator()(const Index& p) const {
    return {first(p) - now(p), 0};
  }
};

template <class Real>
class BalanceTotals {
 public:
  using Sum = typename FaceSums<Real>::Sum;

  BalanceTotals(const Execution& execution, const FaceSums<Real>& sums)
      : sums_(sums), grid_(sums.domain().grid()), tallies_(execution, 6) {}

  template <class Pending>
  void enter(const Sum& sum, const Pending& pending) {
    const Box plane = sum.field.support().box;
    enter_on(sum, sum.field.owned(), pending);
    // What flows along another face's rim has been counted as leaving that rim too.
    const Box core =
        sums_.core(sum.stagger).spanning(sum.axis, plane.lo[sum.axis], plane.hi[sum.axis]);
    int face = 0;
    for (const Box& edge : difference(plane, core)) {
      if (!core.empty()) tally(face++, sum, intersection(edge, sum.field.owned()), pending, -1);
    }
  }

  template <class Pending>
  void enter_on(const Sum& sum, const Box& box, const Pending& pending) {
    tally(2 * sum.axis + sum.side, sum, box, pending, 1);
  }

  template <class Energy>
  void enter(const typename FaceSums<Real>::Rim& rim, const Energy& energy) {
    tallies_.add(2 * rim.axis + rim.side, "anechoic::face_energy::rim", rim.first_energy.owned(),
                 grid_.row_axis(), LostByRim<Real, Energy>{rim.first_energy.array(), energy});
  }

  ByFace<std::optional<double>> totals() {
    ByFace<std::optional<double>> totals;
    for (const Sum& sum : sums_.sums())
      totals[sum.axis][sum.side] = tallies_.totals()[2 * sum.axis + sum.side].sum;
    return totals;
  }

 private:
  template <class Pending>
  void tally(int face, const Sum& sum, const Box& box, const Pending& pending, double sign) {
    tallies_.add(face, "anechoic::face_energy::total", box, grid_.row_axis(),
                 OverArea<Real, Pending>{sum.field.array(), pending, CellVolume(grid_), sum.stagger,
                                         sum.axis, sum.offset, sign / grid_.cell_size[sum.axis]});
  }

  const FaceSums<Real>& sums_;
  Grid grid_;
  Tallies tallies_;
};

}  // namespace anechoic::detail
