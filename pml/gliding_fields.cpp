#include <algorithm>
#include <anechoic/core/cubic.hpp>
#include <anechoic/core/current.hpp>
#include <anechoic/pml/gliding_fields.hpp>
#include <cmath>
#include <stdexcept>

namespace anechoic::pml {
namespace {

using anechoic::detail::Line;

/// Behind the box the field falls by e within this share of the box's length.
constexpr double tail_share = 1.0 / 3;

KOKKOS_FORCEINLINE_FUNCTION int index_along(const Index& p, int axis) {
  return axis == 0 ? p[0] : (axis == 1 ? p[1] : p[2]);
}

/// The current of a sheet that drains: a fixed pattern, which fades with time and depth.
template <class Real>
struct Drain {
  static constexpr bool merges = true;
  Array<Real> current;
  Array<Real> pattern;
  Line<Real> fading;
  int along;
  Real weight;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Index& p) const {
    const int here = index_along(p, along);
    current(p) = weight * fading[here] * pattern(p.moved(along, -here));
  }
};

/// The current of a sheet that glides: how much of its sums passes a point in one step.
template <class Real>
struct Glide {
  static constexpr bool merges = true;
  Array<Real> current;
  Array<Real> sums;
  Line<Real> fading;
  int along;
  int direction;
  int trailing;  ///< The points behind this one repeat its current.
  int last;      ///< The last index of the sums.
  int first[2];  ///< The first of four sums for index 0, at the start of the step and at its end.
  Real weights[2][4];
  Real tail_rate;
  Real
      at_ends;  ///< The weight in a layer of the field on its face, where a sheet that drains ends.
  int cells;
  bool fades;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Index& p) const {
    const int here = index_along(p, along);
    const Index line = p.moved(along, -here);
    const int place = direction * here < trailing ? trailing : direction * here;
    const auto sum = [&](int index) {
      if (index >= 0) return sums(line.moved(along, index < last ? index : last));
      return sums(line) * std::exp(tail_rate * static_cast<Real>(index));
    };
    // The weights add up to 0, and differences lose fewer digits.
    const Real base = sum(first[0] + place + 1);
    Real passed = 0;
    for (int end = 0; end < 2; ++end) {
      for (int n = 0; n < 4; ++n) passed += weights[end][n] * (sum(first[end] + place + n) - base);
    }
    if (at_ends != 0 && (here < 0 || here > cells)) {
      const int face = (here > 0) == (direction > 0) ? last : 1;
      passed += at_ends * (sum(face) - sum(face - 1));
    }
    current(p) = fades ? fading[here] * passed : passed;
  }
};

/// Fading::along() at a depth in half cells.
double fading_at(const Profile& profile, int cells, double size, int depth, double speed) {
  if (depth >= 2 * cells && depth > 0) return 0;
  double ratio = 0;
  double factor = 1;
  for (int n = 2 * cells - 1; n > depth % 2 && depth > 0; --n) {
    ratio =
        speed / (stretch_at_depth(profile, n / 2.0, cells).sigma * size + speed * ratio + 1e-15);
    if (n <= depth) factor *= ratio;
  }
  return factor;
}

}  // namespace

template <class Real>
GlidingFields<Real>::GlidingFields(Domain domain, double dt, ByFace<Profile> profiles)
    : domain_(std::move(domain)),
      dt_(dt),
      profiles_(std::move(profiles)),
      zero_("anechoic::pml::no_current", 1) {}

template <class Real>
void GlidingFields<Real>::set_bunches(const Execution& execution,
                                      const std::vector<BunchField>& bunches) {
  sheets_.clear();
  memory_.clear();
  tables_ = {};
  for (const BunchField& bunch : bunches) {
    const auto& [axis, side, component, box, values] = bunch.at_face;
    if (bunch.speed == 0 || domain_.face(axis, side).layer_cells == 0 ||
        values.size() != static_cast<std::size_t>(box.volume()))
      throw std::invalid_argument("a bunch's field must fill its box, move, and lie at a layer");
    if (std::all_of(values.begin(), values.end(), [](double value) { return value == 0; }))
      continue;
    axis == bunch.along ? add_across(execution, bunch) : add_beside(execution, bunch);
  }
}

template <class Real>
void GlidingFields<Real>::add(const Execution& execution, Sheet sheet, const Box& table_box,
                              const std::function<double(const Index&)>& value) {
  const Grid& grid = domain_.grid();
  const int along = sheet.along;
  sheet.box = intersection(sheet.box, domain_.owned());
  if (sheet.box.empty()) return;
  const Box held = sheet.box.spanning(along, table_box.lo[along], table_box.hi[along]);
  std::vector<Real> values;
  for_each_point(held, [&](const Index& p) { values.push_back(static_cast<Real>(value(p))); });
  const auto& table = memory_.emplace_back("anechoic::pml::bunch_field", values.size());
  table.upload(execution, values.data(), values.size());
  sheet.table = packed_array(table.data(), held);
  const auto points = static_cast<std::size_t>(sheet.box.volume());
  sheet.current =
      packed_array(memory_.emplace_back("anechoic::pml::bunch_current", points).data(), sheet.box);
  const int half = has(grid.stagger(sheet.kind, sheet.component), along) ? 1 : 0;
  sheet.fading = tables_.add("anechoic::pml::fading", sheet.box, along, [&](int index) {
    const int position = 2 * index + half;
    const int side = position < 0 ? low : high;
    const int depth = side == low ? -position : position - 2 * grid.cells[along];
    return fading_at(profiles_[along][side], domain_.face(along, side).layer_cells,
                     grid.cell_size[along], depth, std::abs(sheet.speed));
  });
  sheets_.push_back(sheet);
}

template <class Real>
void GlidingFields<Real>::add_beside(const Execution& execution, const BunchField& bunch) {
  const FieldAtFace& field = bunch.at_face;
  const int axis = field.axis;
  const int along = bunch.along;
  const int cells = domain_.grid().cells[along];
  // The normal E stands for the B = v × E at its points.
  const bool of_b = field.component == axis;
  const int source = of_b ? 3 - axis - along : field.component;
  const double over_table = of_b ? (axis == (along + 1) % 3 ? bunch.speed : -bunch.speed) : 1;
  // The normal B, whose flux a tangential E carries away, is made of means between the nodes.
  const bool means = !of_b && field.component != along;
  const int count = cells + (of_b ? 1 : 0);
  // The field is smooth along the face, so a wider stencil would add little to Yee's couplings.
  for (const Coupling& c : couplings_across(domain_.with(Stencil::yee), dt_, axis, field.side,
                                            profiles_[axis][field.side])) {
    if (c.source != source || (c.source_kind == FieldKind::magnetic) != of_b) continue;
    const Box on_face = intersection(c.plane, field.box.moved(axis, -c.offset[axis]));
    const Box sums_box = on_face.spanning(along, 0, count + 1);
    std::vector<double> sums(sums_box.volume());
    for_each_point(sums_box, [&](const Index& p) {
      const int number = std::max(p[along] - 1, 0);
      const Index from =
          p.moved(axis, c.offset[axis])
              .moved(along, (bunch.speed > 0 ? number : count - 1 - number) - p[along]);
      const auto at = [&](const Index& q) { return field.values[offset_in(field.box, q)]; };
      const Index next = from.moved(along, means ? 1 : 0);
      const double value = field.box.contains(from)
                               ? -c.courant / dt_ * c.radial * over_table *
                                     (at(from) + (field.box.contains(next) ? at(next) : 0)) / 2
                               : 0;
      sums[offset_in(sums_box, p)] = p[along] == 0
                                         ? value / std::expm1(1 / (tail_share * cells))
                                         : value + sums[offset_in(sums_box, p.moved(along, -1))];
    });
    // Only the current along the motion carries charge, so only it goes on behind the box.
    Box box = on_face;
    for (const int side : {low, high}) {
      const int layer = domain_.face(along, side).layer_cells;
      if (layer == 0 || (c.target != along && (side == high) != (bunch.speed > 0))) continue;
      (side == low ? box.lo : box.hi)[along] = side == low ? -layer : cells + layer;
    }
    add(execution, {c.target_kind, c.target, along, bunch.speed, true, of_b, box, {}, {}, {}},
        sums_box, [&](const Index& p) { return sums[offset_in(sums_box, p)]; });
  }
}

template <class Real>
void GlidingFields<Real>::add_across(const Execution& execution, const BunchField& bunch) {
  const FieldAtFace& field = bunch.at_face;
  const int along = bunch.along;
  const Grid& grid = domain_.grid();
  const auto drain = [&](FieldKind kind, int component, const Box& box, double factor) {
    add(execution, {kind, component, along, bunch.speed, false, false, box, {}, {}, {}},
        box.plane(along, 0), [&](const Index& p) {
          return factor * field.values[offset_in(field.box, p.moved(along, field.box.lo[along]))];
        });
  };
  if (field.component == along) {
    const int layer = domain_.face(along, field.side).layer_cells;
    const int first = field.side == low ? -layer : grid.cells[along];
    return drain(FieldKind::electric, along, field.box.spanning(along, first, first + layer),
                 -std::abs(bunch.speed) / (tail_share * grid.length(along)));
  }
  // The rest of the tangential E is that of a wave along the motion, which needs no source.
  for (const Coupling& c : couplings_across(domain_.with(Stencil::yee), dt_, along, field.side,
                                            profiles_[along][field.side])) {
    if (c.source_kind != FieldKind::electric || c.source != field.component) continue;
    drain(c.target_kind, c.target, c.plane, -c.courant / dt_ * (1 - bunch.speed * bunch.speed));
  }
}

template <class Real>
void GlidingFields<Real>::plan_glide(const Stage<Real>& stage, const Sheet& sheet) const {
  const Grid& grid = domain_.grid();
  const int along = sheet.along;
  const int cells = grid.cells[along];
  const double pace = std::abs(sheet.speed) / grid.cell_size[along];
  const bool in_window = along == 0 && window_velocity_ > 0;
  const bool half = has(grid.stagger(sheet.kind, sheet.component), along);
  Glide<Real> glide{};
  glide.current = sheet.current;
  glide.sums = sheet.table;
  glide.fading = sheet.fading;
  glide.along = along;
  glide.direction = sheet.speed > 0 ? 1 : -1;
  glide.trailing = in_window ? -(1 << 30) : (sheet.speed > 0 ? (half ? -1 : 0) : -cells);
  glide.last = cells + (sheet.on_nodes ? 1 : 0);
  glide.tail_rate = static_cast<Real>(1 / (tail_share * cells));
  glide.cells = cells;
  glide.fades = !in_window || window_velocity_ < 1;
  // Where index 0 lies among the sums at t = 0.
  const double origin =
      (sheet.speed > 0 ? 0 : cells) + (sheet.on_nodes ? 0.5 : 0) +
      glide.direction * ((half ? 0.5 : 0) + (along == 0 ? static_cast<double>(window_offset_) : 0));
  for (int end = 0; end < 2; ++end) {
    const double place = std::clamp(origin - pace * (stage.time + (end - 0.5) * dt_), -1e8, 1e8);
    glide.first[end] = static_cast<int>(std::floor(place)) - 1;
    auto cubic = cubic_weights(place - std::floor(place));
    if (end == 0 && stage.time == 0 && sheet.component == along) {
      // Maxwell::start has taken B back by half a step, to first order.
      glide.first[end] = static_cast<int>(origin) - 1;
      cubic = {-pace * dt_ / 4, 1, pace * dt_ / 4, 0};
    }
    for (int n = 0; n < 4; ++n)
      glide.weights[end][n] = static_cast<Real>((1 - 2 * end) * cubic[n] / (pace * dt_));
  }
  if (sheet.kind == FieldKind::magnetic && sheet.component == along &&
      (along > 0 || !window_has_started())) {
    glide.at_ends = static_cast<Real>(-(1 - sheet.speed * sheet.speed) * drained(stage, sheet));
  }
  stage.schedule.add("anechoic::pml::glide", intersection(sheet.box, stage.box), glide);
}

template <class Real>
double GlidingFields<Real>::drained(const Stage<Real>& stage, const Sheet& sheet) const {
  const double rate = std::abs(sheet.speed) / (tail_share * domain_.grid().length(sheet.along));
  return std::exp(-rate * stage.time) * std::sinh(rate * dt_ / 2) / (rate * dt_ / 2);
}

template <class Real>
void GlidingFields<Real>::plan(const Stage<Real>& stage, FieldKind kind) const {
  // A window leaves its rear face behind, and takes the flux through its front face along.
  const auto flows = [&](const Sheet& sheet) {
    return sheet.kind == kind && (sheet.glides || sheet.along > 0 || !window_has_started());
  };
  for (const Sheet& sheet : sheets_) {
    if (flows(sheet) && sheet.glides) plan_glide(stage, sheet);
  }
  for (const Sheet& sheet : sheets_) {
    if (!flows(sheet) || sheet.glides) continue;
    stage.schedule.add("anechoic::pml::drain", intersection(sheet.box, stage.box),
                       Drain<Real>{sheet.current, sheet.table, sheet.fading, sheet.along,
                                   static_cast<Real>(drained(stage, sheet))});
  }
  for (const Sheet& sheet : sheets_) {
    if (!flows(sheet)) continue;
    const Array<Real> none = strided_array(zero_.data(), sheet.box, {0, 0, 0});
    Vector<Real> current{{none, none, none}};
    current.component[sheet.component] = sheet.current;
    if (kind == FieldKind::electric) {
      stage.medium->plan_current(stage, current, sheet.box);
    } else {
      stage.medium->plan_magnetic_current(stage, current, sheet.box);
    }
  }
}

// Maxwell::start also takes back the B just outside the high faces, as in vacuum.
template <class Real>
void GlidingFields<Real>::start(const Stage<Real>& stage) {
  const Grid& grid = domain_.grid();
  for (const Sheet& sheet : sheets_) {
    if (sheet.kind != FieldKind::magnetic || !sheet.glides) continue;
    plan_glide(stage, sheet);
    anechoic::detail::plan_subtract(stage.schedule, grid, stage.b[sheet.component], sheet.current,
                                    intersection(sheet.box, grid.closed_box(0)), stage.dt);
  }
}

template class GlidingFields<float>;
template class GlidingFields<double>;

}  // namespace anechoic::pml
