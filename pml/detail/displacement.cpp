#include <anechoic/core/current.hpp>
#include <anechoic/pml/detail/displacement.hpp>
#include <anechoic/pml/detail/layer_geometry.hpp>

namespace anechoic::pml::detail {
namespace {

template <class Real, int Unit>
struct Separate {
  static constexpr bool merges = true;
  static constexpr int row_axis = Unit;
  Array<Real, Unit> e;
  Array<Real, Unit> displacement;
  Array<Real, Unit> current;
  Real dt;
  Real conductance;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Index& p) const {
    const Real moved = displacement(p) + dt * current(p);
    const Real field = e(p) - moved;
    e(p) = field;
    displacement(p) = moved + conductance * field;
  }
};

}  // namespace

template <class Real>
void plan_combine(const Stage<Real>& stage, const Grid& grid, int component,
                  const Field<Real>& displacement) {
  anechoic::detail::plan_subtract(stage.schedule, grid, stage.e[component], displacement.array(),
                                  intersection(displacement.owned(), stage.box), -1);
}

template <class Real>
void plan_separate(const Stage<Real>& stage, const Grid& grid, int component,
                   const Field<Real>& displacement, const Array<Real>& current, double dt,
                   double conductance) {
  anechoic::detail::with_unit_axis(grid, stage.e.contiguous_along(grid.row_axis()), [&](auto axis) {
    constexpr int unit = decltype(axis)::value;
    stage.schedule.add("anechoic::pml::separate", intersection(displacement.owned(), stage.box),
                       Separate<Real, unit>{stage.e[component].template with_unit_axis<unit>(),
                                            displacement.array().template with_unit_axis<unit>(),
                                            current.template with_unit_axis<unit>(),
                                            static_cast<Real>(dt), static_cast<Real>(conductance)});
  });
}

template <class Real>
WallsInLayers<Real>::WallsInLayers(const Domain& domain) : grid_(domain.grid()) {
  for (int face = 0; face < 6; ++face) {
    const int axis = face / 2;
    const int side = face % 2;
    if (!domain.face(axis, side).radiates()) continue;
    const std::string wall =
        std::string("_") + grid_.axis_name(axis) + (side == low ? "_low_" : "_high_");
    const int node = side == low ? 0 : grid_.cells[axis];
    for (const Slab& slab : layer_slabs(domain)) {
      for (const int c : {(axis + 1) % 3, (axis + 2) % 3}) {
        Support support{slab.box.clipped(axis, node, node + 1)};
        support.stagger = grid_.stagger(FieldKind::electric, c);
        edges_.push_back({axis, c,
                          Field<Real>(std::string("wall_P") + grid_.axis_name(c) + wall + slab.name,
                                      domain, support)});
      }
    }
  }
}

template <class Real>
void WallsInLayers<Real>::before_e(const Stage<Real>& stage) {
  for (const Edge& edge : edges_) plan_combine(stage, grid_, edge.component, edge.displacement);
}

// The wall goes on to divide E by 1 + g, and takes g times that from this step and from the next.
template <class Real>
void WallsInLayers<Real>::after_e(const Stage<Real>& stage) {
  for (const Edge& edge : edges_) {
    const double g = stage.dt / grid_.cell_size[edge.axis];
    plan_separate(stage, grid_, edge.component, edge.displacement, edge.displacement.array(), 0,
                  2 * g / (1 + g));
  }
}

template <class Real>
State<Real> WallsInLayers<Real>::state() {
  State<Real> fields;
  for (Edge& edge : edges_) fields.push_back(&edge.displacement);
  return fields;
}

template void plan_combine(const Stage<float>&, const Grid&, int, const Field<float>&);
template void plan_separate(const Stage<float>&, const Grid&, int, const Field<float>&,
                            const Array<float>&, double, double);
template class WallsInLayers<float>;
template void plan_combine(const Stage<double>&, const Grid&, int, const Field<double>&);
template void plan_separate(const Stage<double>&, const Grid&, int, const Field<double>&,
                            const Array<double>&, double, double);
template class WallsInLayers<double>;

}  // namespace anechoic::pml::detail
