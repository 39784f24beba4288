#include <anechoic/core/detail/launch/reduce.hpp>
#include <anechoic/core/detail/yee/cell_volume.hpp>
#include <anechoic/core/face_energy.hpp>

namespace anechoic {
namespace {

template <class Real>
struct OverArea {
  Array<Real> sum;
  detail::CellVolume volume;
  Stagger stagger;
  int axis;
  int offset;

  KOKKOS_FORCEINLINE_FUNCTION detail::Tally operator()(const Index& p) const {
    return {sum(p) * volume(p.moved(axis, offset), stagger), 0};
  }
};

// E on the face's node times B on the half point inside it.
template <class Real>
struct Poynting {
  static constexpr bool merges = true;
  Array<Real> sums[2];
  Array<Real> e[2];
  Array<Real> b[2];
  Real weight;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Index& p) const {
    sums[0](p) += weight * e[0](p) * b[1](p);
    sums[1](p) -= weight * e[1](p) * b[0](p);
  }
};

}  // namespace

template <class Real>
void detail::FaceSums<Real>::add(const std::string& name, int axis, int side, int index,
                                 Stagger stagger, int offset) {
  const Face& face = domain_.face(axis, side);
  if (!face.absorbs()) return;
  Support support{domain_.grid().box().plane(axis, index)};
  support.frame = Frame::fixed;
  const std::string face_name =
      std::string(domain_.grid().axis_name(axis)) + (side == low ? "_low" : "_high");
  sums_.push_back(
      {axis, side, Field<Real>(name + "_" + face_name, domain_, support), stagger, offset});
}

template <class Real>
State<Real> detail::FaceSums<Real>::state() {
  State<Real> fields;
  for (Sum& sum : sums_) fields.push_back(&sum.field);
  return fields;
}

template <class Real>
ByFace<std::optional<double>> detail::FaceSums<Real>::totals(const Execution& execution) const {
  const Grid& grid = domain_.grid();
  Tallies tallies(execution, sums_.size());
  for (std::size_t n = 0; n < sums_.size(); ++n) {
    const Sum& sum = sums_[n];
    tallies.add(
        n, "anechoic::face_energy::total", sum.field.owned(), grid.row_axis(),
        OverArea<Real>{sum.field.array(), CellVolume(grid), sum.stagger, sum.axis, sum.offset});
  }
  ByFace<std::optional<double>> totals;
  for (std::size_t n = 0; n < sums_.size(); ++n) {
    std::optional<double>& total = totals[sums_[n].axis][sums_[n].side];
    total = total.value_or(0) + tallies.totals()[n].sum / grid.cell_size[sums_[n].axis];
  }
  return totals;
}

template <class Real>
FaceEnergy<Real>::FaceEnergy(const Domain& domain) : sums_(domain) {
  const Grid& grid = domain.grid();
  for (int axis = 0; axis < grid.dimensions(); ++axis) {
    const int first = (axis + 1) % 3;
    for (const int side : {low, high}) {
      // At the outer radius Eθ Bx flows through the node's ring, and Ex Bθ through the half
      // point's.
      const int index = side == low ? 0 : grid.cells[axis] - 1;
      sums_.add("flux_1", axis, side, index, grid.stagger(FieldKind::electric, first), side);
      sums_.add("flux_2", axis, side, index, grid.stagger(FieldKind::magnetic, first));
    }
  }
}

template <class Real>
void FaceEnergy<Real>::before_b(const Stage<Real>& stage) {
  const auto& sums = sums_.sums();
  for (std::size_t n = 0; n < sums.size(); n += 2) {
    const int axis = sums[n].axis;
    const int side = sums[n].side;
    const int first = (axis + 1) % 3;
    const int second = (axis + 2) % 3;
    stage.schedule.add(
        "anechoic::face_energy::poynting", sums[n].field.owned(),
        Poynting<Real>{{sums[n].field.array(), sums[n + 1].field.array()},
                       {stage.e[first].moved(axis, -side), stage.e[second].moved(axis, -side)},
                       {stage.b[first], stage.b[second]},
                       static_cast<Real>((side == low ? -0.5 : 0.5) * stage.dt)});
  }
}

template class detail::FaceSums<float>;
template class detail::FaceSums<double>;
template class FaceEnergy<float>;
template class FaceEnergy<double>;

}  // namespace anechoic
