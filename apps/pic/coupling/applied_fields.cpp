#include <algorithm>
#include <anechoic/apps/pic/coupling/applied_fields.hpp>
#include <anechoic/apps/pic/kernels/gather.hpp>

namespace anechoic::pic {
namespace {

template <class Real>
struct AddApplied {
  Vector<Real> fields[2];
  kernels::Span<Real> values;
  Box box;
  int planes;
  int first_slot;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Index& p) const {
    const int points = box.extent(1) * box.extent(2);
    const int slot = planes == 1 ? 0 : first_slot + p[0] - box.lo[0];
    const int first = 6 * points * (slot < planes ? slot : slot - planes) +
                      (p[1] - box.lo[1]) * box.extent(2) + p[2] - box.lo[2];
    ANECHOIC_UNROLL
    for (int c = 0; c < 6; ++c) fields[c / 3][c % 3](p) += values[first + c * points];
  }
};

}  // namespace

template <class Real>
AppliedFields<Real>::AppliedFields(const ParticleMesh<Real>& fields)
    : fields_(fields), context_(fields.context()), box_(fields.view().box) {
  if (context_.grid.dimensions() == 2) box_ = box_.plane(2, 0);
  const bool varies = std::any_of(context_.applied.begin(), context_.applied.end(),
                                  [](const app::Formula& one) { return one.uses(0); });
  planes_ = varies ? box_.extent(0) : 1;
  values_ = {"anechoic::pic::applied", std::size_t{6} * planes_ * box_.extent(1) * box_.extent(2)};
}

template <class Real>
int AppliedFields<Real>::slot_of_plane(std::int64_t plane) const {
  return static_cast<int>((plane - box_.lo[0]) % planes_);
}

template <class Real>
std::vector<Real> AppliedFields<Real>::evaluate(std::int64_t plane) const {
  const Grid& grid = context_.grid;
  std::vector<Real> all;
  std::vector<double> values;
  for (int c = 0; c < 6; ++c) {
    std::vector<app::Formula::Arguments> places;
    std::vector<double> signs;
    for_each_point(box_.plane(0, 0), [&](const Index& p) {
      app::Formula::Arguments& at = places.emplace_back();
      signs.push_back(grid.cylindrical() && p[1] < 0 && c % 3 != 0 ? -1 : 1);
      for (int axis = 0; axis < grid.dimensions(); ++axis) {
        const bool off_node =
            staggered(c, axis) && !(axis == 0 && c > 3 && context_.gathers_along_light_line());
        double place = (axis == 0 ? static_cast<double>(plane) : p[axis]) + (off_node ? 0.5 : 0);
        const Boundary boundary = context_.domain.face(axis, low).boundary;
        if (boundary == Boundary::periodic)
          place -= grid.cells[axis] * std::floor(place / grid.cells[axis]);
        at[axis] = grid.origin[axis] +
                   (boundary == Boundary::axis ? std::abs(place) : place) * grid.cell_size[axis];
      }
    });
    // The plan has found the formula finite in the box. Beyond, it need not be.
    context_.applied[c].or_zero().evaluate(places, values);
    for (std::size_t n = 0; n < values.size(); ++n)
      all.push_back(static_cast<Real>(signs[n] * values[n]));
  }
  return all;
}

template <class Real>
void AppliedFields<Real>::add() {
  const std::int64_t first = box_.lo[0] + (planes_ > 1 ? context_.step().window_offset : 0);
  for (std::int64_t plane = std::max(first, filled_up_to_.value_or(first)); plane < first + planes_;
       ++plane) {
    const std::vector<Real> values = evaluate(plane);
    values_.queue_upload(context_.execution, values.data(), values.size(),
                         slot_of_plane(plane) * values.size());
  }
  filled_up_to_ = first + planes_;
  kernels::for_each(context_.execution, "anechoic::pic::add_applied", box_,
                    context_.grid.row_axis(),
                    AddApplied<Real>{{fields_.vector(0), fields_.vector(3)},
                                     kernels::span_of(values_),
                                     box_,
                                     planes_,
                                     slot_of_plane(first)});
}

template class AppliedFields<float>;
template class AppliedFields<double>;

}  // namespace anechoic::pic
