#include <algorithm>
#include <anechoic/core/current.hpp>
#include <anechoic/core/detail/launch/copy.hpp>
#include <anechoic/pml/moving_layers.hpp>
#include <cmath>
#include <stdexcept>

namespace anechoic::pml {
namespace {

using anechoic::detail::Halo;

constexpr std::array kinds{FieldKind::electric, FieldKind::magnetic};

/// σ grows as the square of the depth behind a face, which moves steadily within the last physical
/// cell.
template <class Real>
struct Damping {
  Real face;               ///< As an index of the field that is damped.
  Real inverse_thickness;  ///< In cells, and negative at the rear.
  Real most;               ///< σ Δt at full depth.

  KOKKOS_FORCEINLINE_FUNCTION Real depth(int index) const {
    const Real u = (static_cast<Real>(index) - face) * inverse_thickness;
    return u < 0 ? 0 : (u > 1 ? 1 : u);
  }

  /// Nearly exp(−σ Δt).
  KOKKOS_FORCEINLINE_FUNCTION Real kept(int index) const {
    const Real loss = most * depth(index) * depth(index);
    return 1 / (1 + loss * (1 + loss / 2));
  }
};

template <class Real>
struct DampAuxiliary {
  static constexpr bool merges = true;
  Array<Real> field;
  Damping<Real> damping;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Index& p) const {
    field(p) *= damping.kept(p[0]);
  }
};

/// Damps E + v × B or B − v × E, for one component.
template <class Real>
struct DampField {
  static constexpr bool merges = true;
  Array<Real> field;
  Array<Real> other;     ///< Its values at p and behind p lie on both sides of the point.
  Array<Real> current;   ///< Read if `dt` is not 0.
  Array<Real> absorbed;  ///< Written if `notes`.
  Damping<Real> damping;
  Box unstretched;  ///< In a side layer the fields are scaled, and v × B would feed them.
  Real half_velocity;
  Real dt;
  Real fading;  ///< The logarithm of what a current loses on its way through the layer.
  bool notes;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Index& p) const {
    const Real before = field(p);
    Real driven = before;
    Real at_rest = 0;
    if (unstretched.contains(p)) {
      const Real u = damping.depth(p[0]);
      if (dt != 0) driven += dt * (1 - std::exp(-fading * u * u * u)) * current(p);
      if (half_velocity != 0) at_rest = half_velocity * (other(p) + other(p.moved(0, -1)));
    }
    const Real kept = damping.kept(p[0]);
    const Real after = kept * driven + (1 - kept) * at_rest;
    field(p) = after;
    if (notes) absorbed(p) += after - before;
  }
};

/// Sets the x component at a point, so that Gauss's law holds on its side towards the box.
template <class Real>
struct CloseFlux {
  Vector<Real> field;
  Array<Real> also;    ///< Changes by as much, if `both`.
  Array<Real> charge;  ///< Read if `charged`.
  Real size_along_x;
  Real inverse_size[2];
  Geometry geometry;
  bool electric;
  bool at_front;
  bool both;
  bool charged;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Index& p) const {
    // On the axis only mode 0 has an Ex.
    if (geometry == Geometry::azimuthal_modes && electric && p[1] == 0 && p[2] > 0) return;
    const Index lower = at_front ? p.moved(0, -1) : p;
    const Index upper = lower.moved(0, 1);
    const Index site = electric ? upper : lower;
    const Real excess = field[0](upper) - field[0](lower) +
                        size_along_x * (across(site) - (charged ? charge(site) : 0));
    const Real change = at_front ? -excess : excess;
    field[0](p) += change;
    if (both) also(p) += change;
  }

  /// The divergence across x: of E on a node, or of B in a cell.
  KOKKOS_FORCEINLINE_FUNCTION Real across(const Index& p) const {
    const int ahead = electric ? 0 : 1;
    const Real outer = field[1](p.moved(1, ahead));
    if (geometry == Geometry::azimuthal_modes && electric && p[1] == 0)
      return p[2] == 0 ? 4 * outer * inverse_size[0] : 0;
    const Real inner = field[1](p.moved(1, ahead - 1));
    const Real along_y = (outer - inner) * inverse_size[0];
    if (geometry == Geometry::cartesian_2d) return along_y;
    if (geometry == Geometry::cartesian_3d) {
      return along_y +
             (field[2](p.moved(2, ahead)) - field[2](p.moved(2, ahead - 1))) * inverse_size[1];
    }
    const int sign = p[2] == 0 ? 0 : (p[2] % 2 == 1 ? 1 : -1);
    const int mode = (p[2] + 1) / 2;
    const Real round =
        (outer + inner) / 2 + static_cast<Real>(sign * mode) * field[2](p.moved(2, sign));
    return along_y + round * inverse_size[0] / (static_cast<Real>(2 * p[1] + ahead) / 2);
  }
};

template <class Real>
CloseFlux<Real> close_flux(const Grid& grid, FieldKind kind, int side, const Vector<Real>& field) {
  CloseFlux<Real> close{};
  close.field = field;
  close.size_along_x = static_cast<Real>(grid.cell_size[0]);
  for (int axis = 1; axis < grid.dimensions(); ++axis)
    close.inverse_size[axis - 1] = static_cast<Real>(1 / grid.cell_size[axis]);
  close.geometry = grid.geometry;
  close.electric = kind == FieldKind::electric;
  close.at_front = side == high;
  return close;
}

template <class Real>
std::vector<Field<Real>> allocate_absorbed(const Domain& domain, double velocity) {
  if (domain.frame() != Frame::moving || !(velocity > 0))
    throw std::invalid_argument("moving layers need Frame::moving, and a velocity above 0");
  std::vector<Field<Real>> fields;
  if (velocity >= 1 || domain.face(0, high).layer_cells == 0) return fields;
  const Grid& grid = domain.grid();
  for (const FieldKind kind : kinds) {
    for (int c = 0; c < 3; ++c) {
      Support support{domain.global().clipped(0, grid.cells[0] - 1, domain.global().hi[0]), true};
      support.stagger = grid.stagger(kind, c);
      fields.emplace_back(std::string(kind == FieldKind::electric ? "absorbed_E" : "absorbed_B") +
                              grid.axis_name(c),
                          domain, support);
    }
  }
  return fields;
}

/// The field that an auxiliary one goes with, and whether it lies on the half points of x. Those of
/// the layers have no stagger, but are named after their component.
template <class Real>
std::pair<FieldKind, bool> place_of(const Field<Real>& field) {
  const auto named = [&](const char* start) { return field.name().rfind(start, 0) == 0; };
  if (named("pml_B")) return {FieldKind::magnetic, !named("pml_Bx")};
  return {FieldKind::electric, named("pml_Dx") || has(field.support().stagger, 0)};
}

/// A halo of one point, corners included, for `count` fields in a row.
template <class Real>
Halo<Real> halo_of(const Domain& domain, const Field<Real>* first, std::size_t count) {
  std::vector<typename Halo<Real>::Item> items(count);
  for (std::size_t n = 0; n < count; ++n) items[n].field = first + n;
  const Width one{1, 1, domain.grid().dimensions() == 3 ? 1 : 0};
  return {domain, {one, one, true}, items};
}

}  // namespace

template <class Real>
MovingLayers<Real>::MovingLayers(Maxwell<Real>& solver, double velocity)
    : solver_(solver),
      domain_(solver.domain()),
      velocity_(velocity),
      auxiliary_(solver.auxiliary_state()),
      absorbed_(allocate_absorbed<Real>(domain_, velocity)),
      halo_of_fields_(halo_of(domain_, &solver.field(FieldKind::electric, 0), 6)),
      halo_of_absorbed_(halo_of(domain_, absorbed_.data(), absorbed_.size())) {}

template <class Real>
void MovingLayers<Real>::set_moving(bool moving) {
  moving_ = moving;
  solver_.stretch_x(!moving);
}

template <class Real>
Box MovingLayers<Real>::layer(int side) const {
  const int cells = domain_.face(0, side).layer_cells;
  const int first = side == low ? -cells : domain_.grid().cells[0];
  return domain_.global().spanning(0, first, first + cells);
}

template <class Real>
Box MovingLayers<Real>::cross_section(FieldKind kind) const {
  const Box& global = domain_.global();
  Box box = domain_.grid().box().spanning(0, global.lo[0], global.hi[0]);
  for (int axis = 1; axis < domain_.grid().dimensions() && kind == FieldKind::electric; ++axis) {
    const Boundary boundary = domain_.face(axis, low).boundary;
    if (boundary != Boundary::periodic && boundary != Boundary::axis) box.lo[axis] = 1;
  }
  return box;
}

template <class Real>
Vector<Real> MovingLayers<Real>::absorbed(FieldKind kind) const {
  const Field<Real>* first = &absorbed_[kind == FieldKind::electric ? 0 : 3];
  return {{first[0].array(), first[1].array(), first[2].array()}};
}

template <class Real>
void MovingLayers<Real>::restore_gauss_law(const Execution& execution,
                                           const std::optional<Array<Real>>& charge) {
  const Grid& grid = domain_.grid();
  Schedule schedule(domain_);
  schedule.set_sweep({0});
  for (const int side : {low, high}) {
    // Only damping would set the rear's normal fields free, and at t = 0 none have piled up.
    if (side == low && (!damps() || solver_.steps_done() == 0)) continue;
    const Box box = layer(side);
    // Bx has a point on the face and none on the conductor.
    const auto of = [&](FieldKind kind) {
      return kind == FieldKind::electric ? box : box.clipped(0, box.lo[0] + 1, box.hi[0]);
    };
    schedule.begin_pass({});
    for (const FieldKind kind : kinds) solver_.field(kind, 0).plan_clear(schedule, of(kind));
    // What a charge has left in the corners would go on piling up in the side layers.
    const Box ahead = box.clipped(0, grid.cells[0] + 1, box.hi[0]);
    for (const Box& corner : difference(ahead, cross_section(FieldKind::electric))) {
      for (const Field<Real>* field : auxiliary_) field->plan_clear(schedule, corner);
    }
    for (int depth = 0; depth < box.extent(0); ++depth) {
      const int index = side == high ? box.lo[0] + depth : box.hi[0] - 1 - depth;
      halo_of_fields_.begin_pass(schedule);
      for (const FieldKind kind : kinds) {
        CloseFlux<Real> close = close_flux(grid, kind, side, solver_.arrays(kind));
        close.charged = charge && close.electric && side == high;
        if (close.charged) close.charge = *charge;
        schedule.add("anechoic::pml::close_flux",
                     intersection(of(kind), cross_section(kind).plane(0, index)), close);
      }
    }
  }
  schedule.run(execution);
}

template <class Real>
std::vector<Repeated<Real>> MovingLayers<Real>::plan_shift(Schedule& schedule) {
  if (!absorbed_.empty()) {
    const Grid& grid = domain_.grid();
    halo_of_absorbed_.begin_pass(schedule);
    for (const FieldKind kind : kinds) {
      CloseFlux<Real> close = close_flux(grid, kind, high, absorbed(kind));
      close.also = solver_.arrays(kind)[0];
      close.both = true;
      schedule.add("anechoic::pml::close_flux",
                   cross_section(kind).plane(0, grid.cells[0] + (close.electric ? 0 : 1)), close);
    }
  }
  // The window clears the side layers' first stages on the plane that comes to lie on the rear
  // conductor. Fields that were left there without them would grow, with nothing to damp them.
  if (moving_ && has_layer(low)) {
    schedule.begin_pass({});
    const Box last = domain_.global().plane(0, domain_.global().lo[0] + 1);
    for (const FieldKind kind : kinds) {
      for (int c = 0; c < 3; ++c) solver_.field(kind, c).plan_clear(schedule, last);
    }
  }
  if (!has_layer(high)) return {};
  const Box last = cross_section(FieldKind::electric).plane(0, domain_.global().hi[0] - 1);
  std::vector<Repeated<Real>> flux{{&solver_.field(FieldKind::electric, 0), last}};
  if (!absorbed_.empty()) flux.push_back({&absorbed_.front(), last});
  return flux;
}

// A side layer damps Ex and Bx themselves, but in a corner their first stage, which enters the rear
// layer as 0. What they held on entry would so stay undamped, and the shifts pump that.
template <class Real>
void MovingLayers<Real>::plan_first_stage(const Stage<Real>& stage, FieldKind kind) const {
  if (!moving_ || !damps() || !has_layer(low)) return;
  const bool electric = kind == FieldKind::electric;
  const std::string name = electric ? "pml_Dx" : "pml_Bx";
  const auto first = std::find_if(auxiliary_.begin(), auxiliary_.end(),
                                  [&](const Field<Real>* field) { return field->name() == name; });
  if (first == auxiliary_.end()) return;
  // A stencil that averages along x counts one more plane as layer.
  const int end = domain_.stencil().kind() == Stencil::yee ? 0 : 1;
  for (const auto& [box, array] :
       anechoic::detail::pieces(**first, stage.box.clipped(0, end - 1, end))) {
    stage.schedule.add("anechoic::pml::first_stage", box,
                       anechoic::detail::Copy<Real>{array, (electric ? stage.e : stage.b)[0]});
    // With α > 0 the first stage lacks the slow part.
    for (const Field<Real>* field : auxiliary_) {
      if (field->name().rfind(name + "_slow_", 0) != 0) continue;
      for (const auto& slow : anechoic::detail::pieces(*field, box))
        anechoic::detail::plan_subtract(stage.schedule, domain_.grid(), array, slow.array, slow.box,
                                        1);
    }
  }
}

template <class Real>
void MovingLayers<Real>::plan_damping(const Stage<Real>& stage, FieldKind kind) const {
  if (!moving_ || !damps()) return;
  const Grid& grid = domain_.grid();
  const bool electric = kind == FieldKind::electric;
  const double lag =
      std::clamp(velocity_ * (stage.time - last_shift_) / grid.cell_size[0], 0.0, 1.0);
  for (const int side : {low, high}) {
    const Box box = intersection(layer(side), stage.box);
    if (box.empty()) continue;
    const double thickness = std::max(1, domain_.face(0, side).layer_cells - 1);
    // Near c, what a wall sends back is too short for the mesh, and damping does more harm than
    // good.
    const double slowness = std::min(1.0, 10 * (1 - velocity_));
    // ∫σ dx grows slowly with the thickness, since a steep σ reflects oblique waves.
    const double integral =
        3.5 * std::pow(thickness / 9, 0.3) * (side == low ? slowness : std::sqrt(slowness));
    const auto damping = [&](double offset) {
      return Damping<Real>{
          static_cast<Real>((side == low ? 0 : grid.cells[0] - 1) + lag - offset),
          static_cast<Real>((side == low ? -1 : 1) / thickness),
          static_cast<Real>(3 * integral * stage.dt / (thickness * grid.cell_size[0]))};
    };
    for (int c = 0; c < 3; ++c) {
      const Stagger stagger = grid.stagger(kind, c);
      DampField<Real> damp{};
      damp.field = (electric ? stage.e : stage.b)[c];
      damp.damping = damping(has(stagger, 0) ? 0.5 : 0);
      damp.unstretched =
          grid.closed_box(stagger).spanning(0, domain_.global().lo[0] + 1, domain_.global().hi[0]);
      if (c > 0) {
        damp.other = electric ? stage.b[3 - c] : stage.e[3 - c].moved(0, -1);
        damp.half_velocity =
            static_cast<Real>(electric == (c == 1) ? velocity_ / 2 : -velocity_ / 2);
      }
      if (electric && current_) {
        // As for a charge that leaves at c by the front, or that rests while the rear passes it.
        damp.current = (*current_)[c];
        damp.dt = static_cast<Real>(stage.dt);
        damp.fading = static_cast<Real>(side == low ? integral / velocity_ : integral);
      }
      damp.notes = side == high;
      if (damp.notes) damp.absorbed = absorbed(kind)[c];
      // The Bx on the front face already bounds a physical cell.
      const bool spares_face = side == high && !electric && c == 0;
      stage.schedule.add("anechoic::pml::damp_field",
                         spares_face ? box.clipped(0, grid.cells[0] + 1, box.hi[0]) : box, damp);
    }
    // The side layers grow unless their state is damped just as the fields are.
    for (const Field<Real>* field : auxiliary_) {
      const auto [of, half] = place_of(*field);
      if (of != kind) continue;
      for (const auto& piece : anechoic::detail::pieces(*field, box))
        stage.schedule.add("anechoic::pml::damp_auxiliary", piece.box,
                           DampAuxiliary<Real>{piece.array, damping(half ? 0.5 : 0)});
    }
  }
}

template <class Real>
State<Real> MovingLayers<Real>::state() {
  State<Real> fields;
  for (Field<Real>& field : absorbed_) fields.push_back(&field);
  return fields;
}

template class MovingLayers<float>;
template class MovingLayers<double>;

}  // namespace anechoic::pml
