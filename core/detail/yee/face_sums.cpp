#include <anechoic/core/detail/yee/energy_balance.hpp>

namespace anechoic::detail {
namespace {

template <class Real>
Field<Real> on_face(const std::string& name, const Domain& domain, int axis, int side,
                    const Box& box) {
  Support support{box};
  support.frame = Frame::fixed;
  return {name + "_" + domain.grid().axis_name(axis) + (side == low ? "_low" : "_high"), domain,
          support};
}

}  // namespace

template <class Real>
FaceSums<Real>::FaceSums(const Domain& domain, const std::array<int, 2>& rim_nodes)
    : domain_(domain), core_(domain.grid().box()) {
  const Box all = core_;
  for (int axis = 0; axis < domain.grid().dimensions(); ++axis) {
    for (const int side : {low, high}) {
      const int nodes = std::min(rim_nodes[side], core_.extent(axis));
      if (!domain.face(axis, side).absorbs() || nodes == 0) continue;
      const int first = side == low ? 0 : all.hi[axis] - nodes;
      rims_.push_back(
          {axis, side,
           on_face<Real>("rim", domain, axis, side, all.spanning(axis, first, first + nodes))});
      if (side == low) core_.lo[axis] += nodes;
      if (side == high) core_.hi[axis] -= nodes;
    }
  }
}

template <class Real>
void FaceSums<Real>::add(const std::string& name, int axis, int side, int index, Stagger stagger,
                         int offset) {
  if (!domain_.face(axis, side).absorbs()) return;
  const Box plane = domain_.grid().box().plane(axis, index);
  sums_.push_back({axis, side, on_face<Real>(name, domain_, axis, side, plane), stagger, offset});
}

template <class Real>
Box FaceSums<Real>::core(Stagger stagger) const {
  Box box = core_;
  for (int axis = 0; axis < 3; ++axis) {
    if (has(stagger, axis)) box = box.spanning(axis, 0, domain_.grid().cells[axis]);
  }
  return box;
}

template <class Real>
State<Real> FaceSums<Real>::state() {
  State<Real> fields;
  for (Sum& sum : sums_) fields.push_back(&sum.field);
  return fields;
}

template <class Real>
State<Real> FaceSums<Real>::rim_state() {
  State<Real> fields;
  for (Rim& rim : rims_) fields.push_back(&rim.first_energy);
  return fields;
}

template <class Real>
ByFace<std::optional<double>> FaceSums<Real>::totals(const Execution& execution) const {
  BalanceTotals<Real> totals(execution, *this);
  for (const Sum& sum : sums_) totals.enter_on(sum, sum.field.owned(), Nothing{});
  return totals.totals();
}

template class FaceSums<float>;
template class FaceSums<double>;

}  // namespace anechoic::detail
