#include <anechoic/core/current.hpp>
#include <utility>

namespace anechoic {
namespace {

template <class Real, int RowAxis>
struct Drive {
  static constexpr bool merges = true;
  static constexpr int row_axis = RowAxis;
  Array<Real, RowAxis> e;
  Array<Real, RowAxis> density;
  Real weight;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Index& p) const { e(p) -= weight * density(p); }
};

}  // namespace

template <class Real>
void detail::plan_subtract(Schedule& schedule, const Grid& grid, const Array<Real>& from,
                           const Array<Real>& values, const Box& box, double weight) {
  const int row = grid.row_axis();
  with_unit_axis(grid, from.contiguous_along(row) && values.contiguous_along(row), [&](auto axis) {
    constexpr int unit = decltype(axis)::value;
    schedule.add(
        "anechoic::maxwell::current", box,
        Drive<Real, unit>{from.template with_unit_axis<unit>(),
                          values.template with_unit_axis<unit>(), static_cast<Real>(weight)});
  });
}

template <class Real>
void plan_current(const Stage<Real>& stage, const Grid& grid, int component,
                  const Array<Real>& density, const Box& box, double amplitude) {
  if (amplitude == 0) return;
  detail::plan_subtract(stage.schedule, grid, stage.e[component], density,
                        intersection(box, stage.box), stage.dt * amplitude);
}

template <class Real>
Current<Real>::Current(const Domain& domain, int component, const Box& box,
                       std::function<double(double)> amplitude)
    : grid_(domain.grid()),
      component_(component),
      density_(
          std::string("J") + grid_.axis_name(component), domain,
          {intersection(box, grid_.closed_box(grid_.stagger(FieldKind::electric, component)))}),
      amplitude_(std::move(amplitude)) {}

template <class Real>
void Current<Real>::after_e(const Stage<Real>& stage) {
  plan_current(stage, grid_, component_, density_.array(), density_.owned(),
               amplitude_(stage.time));
}

template void detail::plan_subtract(Schedule&, const Grid&, const Array<float>&,
                                    const Array<float>&, const Box&, double);
template void detail::plan_subtract(Schedule&, const Grid&, const Array<double>&,
                                    const Array<double>&, const Box&, double);
template void plan_current(const Stage<float>&, const Grid&, int, const Array<float>&, const Box&,
                           double);
template void plan_current(const Stage<double>&, const Grid&, int, const Array<double>&, const Box&,
                           double);
template class Current<float>;
template class Current<double>;

}  // namespace anechoic
