#include <anechoic/pml/detail/layer_geometry.hpp>
#include <anechoic/pml/leaving_charges.hpp>
#include <cmath>
#include <stdexcept>

namespace anechoic::pml {
namespace {

/// In the end all the current that fading held back has flowed.
template <class Real>
struct FollowLate {
  static constexpr bool merges = true;
  Array<Real> late;
  Array<Real> whole;
  Array<Real> faded;
  Real follow;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Index& p) const {
    late(p) += follow * (whole(p) - faded(p) - late(p));
  }
};

}  // namespace

template <class Real>
LeavingCharges<Real>::LeavingCharges(const Domain& domain, double dt,
                                     const ByFace<Profile>& profiles, const Vector<Real>& faded,
                                     const std::optional<Vector<Real>>& whole)
    : domain_(domain),
      faded_(faded),
      whole_(whole),
      follow_(-std::expm1(-detail::common_alpha(domain, profiles) * dt)) {
  if (follow_ > 0 && !whole) {
    throw std::invalid_argument(
        "layers with alpha > 0 also need the current of leaving charges without its fading");
  }
  const Grid& grid = domain.grid();
  fading_.cells = grid.cells;
  for (int axis = 0; axis < 3; ++axis) {
    for (const int side : {low, high}) {
      const int cells = domain.face(axis, side).layer_cells;
      if (cells == 0) continue;
      fading_.damping[axis][side] =
          tables_.add("anechoic::pml::fading", {{}, {2 * cells, 1, 1}}, 0, [&](int n) {
            return stretch_at_depth(profiles[axis][side], n / 2.0, cells).sigma *
                   grid.cell_size[axis];
          });
    }
  }
  for (const auto& [box, name] : detail::layer_slabs(domain)) {
    for (int c = 0; c < 3 && follow_ > 0; ++c)
      late_.emplace_back(std::string("late_J") + grid.axis_name(c) + "_" + name, domain,
                         Support{box});
  }
}

template <class Real>
void LeavingCharges<Real>::after_e(const Stage<Real>& stage) {
  stage.medium->plan_current(stage, faded_, domain_.owned());
  for (std::size_t n = 0; n < late_.size(); ++n) {
    const auto c = static_cast<int>(n % 3);
    stage.schedule.add(
        "anechoic::pml::late_current", intersection(late_[n].owned(), stage.box),
        FollowLate<Real>{late_[n].array(), (*whole_)[c], faded_[c], static_cast<Real>(follow_)});
  }
  for (std::size_t n = 0; n < late_.size(); n += 3) {
    stage.medium->plan_current(
        stage, {{late_[n].array(), late_[n + 1].array(), late_[n + 2].array()}}, late_[n].owned());
  }
}

template <class Real>
State<Real> LeavingCharges<Real>::state() {
  State<Real> fields;
  for (Field<Real>& field : late_) fields.push_back(&field);
  return fields;
}

template class LeavingCharges<float>;
template class LeavingCharges<double>;

}  // namespace anechoic::pml
