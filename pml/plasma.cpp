#include <anechoic/core/current.hpp>
#include <anechoic/core/detail/memory/slabs.hpp>
#include <anechoic/pml/detail/layer_geometry.hpp>
#include <anechoic/pml/plasma.hpp>
#include <stdexcept>

namespace anechoic::pml {
namespace {

using anechoic::detail::Line;

template <class Real, int Unit>
struct Accelerate {
  static constexpr bool merges = true;
  static constexpr int row_axis = Unit;
  Array<Real, Unit> current;
  Array<Real, Unit> density;
  Array<Real, Unit> e;
  Line<Real> drag[3];
  Real dt;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Index& p) const {
    const Real kept = drag[0][p[0]] * drag[1][p[1]] * drag[2][p[2]];
    current(p) = kept * (kept * current(p) + dt * density(p) * e(p));
  }
};

Stagger stagger_of(const Grid& grid, int component) {
  return grid.stagger(FieldKind::electric, component);
}

Box without_modes(const Grid& grid, const Box& box) {
  return grid.cylindrical() ? box.clipped(2, 0, 1) : box;
}

// The points that show a layer's density: one plane, but all planes at the ends of a window.
Box face_of_layer(const Domain& domain, int axis, int side) {
  const int cells = domain.face(axis, side).layer_cells;
  const int first = side == low ? -cells : domain.grid().cells[axis];
  const int planes = axis == 0 && domain.frame() == Frame::moving ? cells : std::min(cells, 1);
  return domain.global().spanning(axis, first, first + planes);
}

DensityRange range_on(const Box& box, Stagger stagger, const Density& density,
                      DensityRange range = {}) {
  for_each_point(box, [&](const Index& p) { range.include(density(p, stagger)); });
  return range;
}

ByFace<double> spreads_of(const Domain& domain, const RangeOnBox& range_on_box, Spread over,
                          const Largest& largest, int ahead) {
  constexpr int faces = 6;
  const bool moving = over == Spread::in_fast_window || over == Spread::in_slow_window;
  const auto range_of = [&](int face) { return moving ? 2 * face : 0; };
  // The largest density and minus the least: for each face in a window, else once for all.
  std::vector<double> bounds(2 * faces, -HUGE_VAL);
  const auto survey = [&](Box box, int range) {
    box = intersection(without_modes(domain.grid(), box), domain.owned());
    if (box.empty()) return;
    box.hi[0] += ahead;
    for (int c = 0; c < 3; ++c) {
      const DensityRange found = range_on_box(box, stagger_of(domain.grid(), c));
      bounds[range] = std::max(bounds[range], found.most);
      bounds[range + 1] = std::max(bounds[range + 1], -found.least);
    }
  };
  for (int face = 0; face < faces; ++face)
    survey(face_of_layer(domain, face / 2, face % 2), range_of(face));
  if (over == Spread::of_whole_box && !(domain.interior() == domain.global()))
    survey(domain.interior(), 0);
  if (largest) bounds = largest(bounds);
  // Even a uniform plasma can grow without collisions: from what a slow window's shifts stir up,
  // and from the waves that are bound to an absorbing wall.
  bool from_vacuum = over == Spread::in_slow_window;
  for (int face = 0; face < faces && over != Spread::in_fast_window; ++face)
    from_vacuum = from_vacuum || domain.face(face / 2, face % 2).radiates();
  ByFace<double> spread{};
  for (int face = 0; face < faces; ++face) {
    const double most = bounds[range_of(face)];
    if (!(most > 0)) continue;
    const double least = std::max(0.0, -bounds[range_of(face) + 1]);
    spread[face / 2][face % 2] = std::sqrt(most) - (from_vacuum ? 0 : std::sqrt(least));
  }
  return spread;
}

}  // namespace

ByFace<double> spreads(const Domain& domain, const Density& density, Spread over,
                       const Largest& largest, int ahead) {
  const auto range = [&](const Box& box, Stagger at) { return range_on(box, at, density); };
  return spreads_of(domain, range, over, largest, ahead);
}

template <class Real>
Plasma<Real>::Plasma(const Domain& domain, double dt, const ByFace<Profile>& profiles, Fluid fluid)
    : domain_(domain), dt_(dt), profiles_(profiles), fluid_(fluid) {
  const Grid& grid = domain.grid();
  const Box& global = domain.global();
  for (int c = 0; c < 3 && fluid != Fluid::in_layers; ++c)
    add_flow(c,
             fluid == Fluid::everywhere
                 ? global
                 : intersection(grid.closed_box(stagger_of(grid, c)), global),
             "");
  for (const auto& [box, name] : detail::layer_slabs(domain)) {
    for (int c = 0; c < 3 && fluid != Fluid::up_to_faces; ++c) {
      const std::size_t flow = fluid == Fluid::everywhere ? c : add_flow(c, box, "_" + name);
      Support support{box};
      support.stagger = stagger_of(grid, c);
      displacements_.push_back(
          {flow, {std::string("plasma_P") + grid.axis_name(c) + "_" + name, domain, support}});
    }
  }
  // An absorbing wall's current is stretched where it crosses a layer. With α > 0, or a stencil
  // other than Yee's, the solver does so.
  if (fluid != Fluid::up_to_faces && detail::common_alpha(domain, profiles) == 0 &&
      domain.stencil().kind() == Stencil::yee)
    walls_.emplace(domain);
  for (int axis = 0; axis < 3; ++axis)
    drag_[axis] = {"anechoic::plasma::drag", std::size_t{2} * domain.owned().extent(axis)};
  set_spreads(Execution{}, {});
  anechoic::detail::fence(Execution{}, "anechoic::plasma::drag");
}

template <class Real>
std::size_t Plasma<Real>::add_flow(int component, const Box& box, const std::string& suffix) {
  const Grid& grid = domain_.grid();
  Support support{box};
  support.stagger = stagger_of(grid, component);
  Support of_density = support;
  of_density.box = without_modes(grid, box);
  flows_.push_back(
      {component,
       {std::string("plasma_J") + grid.axis_name(component) + suffix, domain_, support},
       {"density", domain_, of_density}});
  return flows_.size() - 1;
}

template <class Real>
void Plasma<Real>::set_density(const Execution& execution, const Density& density,
                               const Largest& largest, const PlasmaConditions& conditions,
                               const Density& share) {
  if (!(conditions.window_velocity >= 0))
    throw std::invalid_argument("a window's velocity must not be negative");
  const auto [least, most] = conditions.density;
  if (most != DensityRange{}.most && !(0 <= least && least <= most && std::isfinite(most)))
    throw std::invalid_argument("a plasma's least density must lie between 0 and its highest");
  const auto continued = [&](Index p, Stagger stagger) {
    const Box physical = domain_.grid().closed_box(stagger);
    for (int axis = 0; axis < 3; ++axis) p[axis] = std::clamp(p[axis], 0, physical.hi[axis] - 1);
    const double value = density(p, stagger);
    if (!(value >= 0 && std::isfinite(value)))
      throw std::invalid_argument("a plasma's density must be finite and not negative");
    return value;
  };
  for (Field<Real>* field : densities()) {
    for (const Box& part : anechoic::detail::slabs(field->owned())) {
      std::vector<double> values;
      const Stagger stagger = field->support().stagger;
      for_each_point(part, [&](const Index& p) {
        const double weight = share ? share(p, stagger) : 1;
        values.push_back(weight == 0 ? 0 : weight * continued(p, stagger));
      });
      field->write(execution, part, values);
    }
  }
  const bool moving = domain_.frame() == Frame::moving;
  const auto range = [&](const Box& box, Stagger stagger) {
    const DensityRange given = moving ? DensityRange{} : conditions.density;
    const bool of_host =
        (fluid_ == Fluid::in_layers || share) && domain_.interior().contains(box.lo);
    return of_host ? given : range_on(box, stagger, continued, given);
  };
  constexpr double slow = 0.1;
  set_collisions(execution, range, moving ? std::max(conditions.window_velocity, slow) : 0,
                 largest);
}

template <class Real>
void Plasma<Real>::set_collisions(const Execution& execution, const RangeOnBox& range,
                                  double window_velocity, const Largest& largest, int ahead) {
  const Spread in_window = window_velocity < 0.99 ? Spread::in_slow_window : Spread::in_fast_window;
  const Spread over = window_velocity > 0 ? in_window : Spread::of_whole_box;
  set_spreads(execution, spreads_of(domain_, range, over, largest, ahead));
}

template <class Real>
State<Real> Plasma<Real>::densities() {
  State<Real> fields;
  for (Flow& flow : flows_) fields.push_back(&flow.density);
  return fields;
}

template <class Real>
void Plasma<Real>::set_spreads(const Execution& execution, const ByFace<double>& spreads) {
  const Box& owned = domain_.owned();
  for (int axis = 0; axis < 3; ++axis) {
    std::vector<Real> table;
    for (const double offset : {0.0, 0.5}) {
      for (int index = owned.lo[axis]; index < owned.hi[axis]; ++index) {
        const double spread = spreads[axis][index < 0 ? low : high];
        const double sigma =
            spread > 0 ? detail::stretch_along(domain_, profiles_, axis, index + offset).sigma : 0;
        table.push_back(
            static_cast<Real>(sigma > 0 ? std::exp(-dt_ / 2 / (1 / (2 * sigma) + 1 / spread)) : 1));
      }
    }
    drag_[axis].queue_upload(execution, table.data(), table.size());
  }
}

template <class Real>
void Plasma<Real>::plan_acceleration(const Stage<Real>& stage, double dt) const {
  const Grid& grid = domain_.grid();
  const Box& owned = domain_.owned();
  anechoic::detail::with_unit_axis(grid, stage.e.contiguous_along(grid.row_axis()), [&](auto axis) {
    constexpr int unit = decltype(axis)::value;
    for (const Flow& flow : flows_) {
      const Array<Real> density =
          grid.cylindrical() ? flow.density.array().repeated(2) : flow.density.array();
      Accelerate<Real, unit> functor{flow.current.array().template with_unit_axis<unit>(),
                                     density.template with_unit_axis<unit>(),
                                     stage.e[flow.component].template with_unit_axis<unit>(),
                                     {},
                                     static_cast<Real>(dt)};
      for (int along = 0; along < 3; ++along) {
        const int size = owned.extent(along);
        const bool staggered = has(stagger_of(grid, flow.component), along);
        functor.drag[along] = anechoic::detail::line_of(
            drag_[along].data() + (staggered ? size : 0), owned.lo[along], size);
      }
      stage.schedule.add("anechoic::plasma::accelerate",
                         intersection(flow.current.owned(), stage.box), functor);
    }
  });
}

template <class Real>
void Plasma<Real>::after_b(const Stage<Real>& stage) {
  // Both halves of a push see the same E, so one of them takes the whole step.
  if (stage.push != Push::first_half) plan_acceleration(stage, dt_);
}

template <class Real>
void Plasma<Real>::before_e(const Stage<Real>& stage) {
  const Grid& grid = domain_.grid();
  const Box inside = fluid_ == Fluid::up_to_faces ? stage.box : domain_.interior();
  for (const Flow& flow : flows_)
    plan_current(stage, grid, flow.component, flow.current.array(),
                 intersection(flow.current.owned(), inside), 1);
  for (const auto& [flow, field] : displacements_)
    detail::plan_combine(stage, grid, flows_[flow].component, field);
  if (walls_) walls_->before_e(stage);
}

template <class Real>
void Plasma<Real>::after_e(const Stage<Real>& stage) {
  for (const auto& [flow, field] : displacements_) {
    detail::plan_separate(stage, domain_.grid(), flows_[flow].component, field,
                          flows_[flow].current.array(), stage.dt);
  }
  if (walls_) walls_->after_e(stage);
}

template <class Real>
State<Real> Plasma<Real>::state() {
  State<Real> fields;
  for (Flow& flow : flows_) fields.push_back(&flow.current);
  for (Displacement& displacement : displacements_) fields.push_back(&displacement.field);
  if (walls_) append(fields, walls_->state());
  return fields;
}

template class Plasma<float>;
template class Plasma<double>;

}  // namespace anechoic::pml
