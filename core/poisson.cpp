#include <anechoic/core/detail/halo/halo.hpp>
#include <anechoic/core/detail/poisson/cells.hpp>
#include <anechoic/core/detail/yee/ndfx_curl.hpp>
#include <anechoic/core/poisson.hpp>
#include <cmath>
#include <numeric>

namespace anechoic {
namespace {

/// A copy on the host of a field, ghosts included.
class Snapshot {
 public:
  template <class Real>
  Snapshot(const Execution& execution, const Field<Real>& field, const Grid& grid)
      : box_(field.owned()) {
    for (int axis = 0; axis < grid.dimensions(); ++axis)
      box_ = box_.spanning(axis, box_.lo[axis] - 1, box_.hi[axis] + 1);
    values_ = detail::read_array(execution, field.array(), box_, grid.row_axis());
  }

  double operator()(const Index& p) const { return packed_array(values_.data(), box_)(p); }

 private:
  Box box_;
  std::vector<double> values_;
};

using Charge = std::function<std::vector<double>(const Box&)>;

/// One solve, for a charge that moves along `axis` with `momentum`.
template <class Real>
class SpaceCharge {
 public:
  SpaceCharge(const Execution& execution, Maxwell<Real>& solver, const PoissonOptions& options,
              int axis, double momentum)
      : execution_(execution),
        solver_(solver),
        domain_(solver.domain()),
        grid_(domain_.grid()),
        options_(options),
        axis_(axis),
        speed_(momentum / std::hypot(1.0, momentum)),
        cells_(domain_, options.open, axis, momentum),
        nodes_(intersection(cells_.inside(), domain_.owned())),
        system_{intersection(cells_.unknowns(), domain_.owned()),
                [this](const Index& p) { return cells_.row(p); },
                cells_.separable(intersection(cells_.unknowns(), domain_.owned())),
                {}} {
    system_.right_side.resize(system_.unknowns.volume());
  }

  void add_charge(const Charge& charge) {
    const std::vector<double> density = charge(nodes_);
    if (density.size() != static_cast<std::size_t>(nodes_.volume())) {
      throw std::invalid_argument(
          "the charge needs one value for each node of the box that it is asked for");
    }
    auto value = density.begin();
    for_each_point(nodes_, [&](const Index& p) { add_source(p, *value++ * cells_.volume(p)); });
  }

  /// Takes away the charge that E already stands for.
  void subtract_flux() {
    const auto e = [&](int c) { return &solver_.field(FieldKind::electric, c); };
    exchange<Real>({true, false}, {{e(0), only(0)}, {e(1), only(1)}, {e(2), only(2)}});
    for (int c = 0; c < 3; ++c) {
      const Snapshot field(execution_, *e(c), grid_);
      for_each_point(nodes_, [&](const Index& p) {
        const Index behind = p.moved(c, -1);
        add_source(p, c < grid_.dimensions()
                          ? cells_.area(behind, c) * field(behind) - cells_.area(p, c) * field(p)
                          : -cells_.volume(p) * cells_.round_axis(field, p));
      });
    }
  }

  int add_field(std::vector<FieldAtFace>* beside = nullptr) {
    // Twice: if the charge is all but uniform, the round-off of the first pass is as large as the
    // rest.
    std::vector<double>& source = system_.right_side;
    for (int pass = 0; cells_.all_periodic() && pass < 2; ++pass) {
      const double total = options_.sum(std::accumulate(source.begin(), source.end(), 0.0));
      for (double& value : source) value -= total / static_cast<double>(grid_.box().volume());
    }
    Field<double> potential("potential", domain_, {domain_.global(), true});
    const int iterations = detail::solve(execution_, domain_, system_, options_, potential);
    const Snapshot phi(execution_, potential, grid_);
    const auto has_layer = [&](int face) {
      return options_.open && domain_.face(face / 2, face % 2).layer_cells > 0;
    };
    bool glides = false;
    for (int face = 0; face < 2 * grid_.dimensions() && beside != nullptr; ++face)
      glides = glides || (options_.glides && face / 2 != axis_ && has_layer(face));
    for (int c = 0; c < 3; ++c) {
      Box edges = grid_.closed_box(grid_.stagger(FieldKind::electric, c));
      if (c < grid_.dimensions() && !glides) edges = edges.spanning(c, -1, edges.hi[c] + 1);
      add_to(solver_.field(FieldKind::electric, c), edges,
             [&](const Index& p) { return electric(phi, c, p); });
      if (speed_ != 0 && c != axis_) add_magnetic(phi, c);
    }
    for (int face = 0; face < 2 * grid_.dimensions() && beside != nullptr; ++face) {
      if (!has_layer(face) || (face / 2 == axis_ && !glides)) continue;
      for (int c = 0; c < 3; ++c) beside->push_back(field_at_face(phi, face / 2, face % 2, c));
    }
    return iterations;
  }

 private:
  void add_source(const Index& p, double amount) {
    if (!cells_.pinned(p)) system_.right_side[offset_in(system_.unknowns, p)] += amount;
  }

  template <class T>
  void exchange(Reach reach, const std::vector<typename detail::Halo<T>::Item>& items) const {
    const detail::Halo<T> halo(domain_, reach, items);
    Schedule schedule(domain_);
    halo.begin_pass(schedule);
    schedule.run(execution_);
    detail::fence(execution_, "anechoic::poisson::halo");
  }

  template <class T, class Value>
  void add_to(Field<T>& field, const Box& box, const Value& value) const {
    const Box own = intersection(box, domain_.owned());
    std::vector<double> values = field.read(execution_, own);
    auto sum = values.begin();
    for_each_point(own, [&](const Index& p) { *sum++ += value(p); });
    field.write(execution_, own, values);
  }

  /// The potential on which the derivatives across x act.
  double seen_across_x(const Snapshot& phi, const Index& p) const {
    if (!cells_.averaged()) return phi(p);
    if (!cells_.inside().contains(0, p[0])) return 0;
    return detail::average_121(phi(p.moved(0, -1)), phi(p), phi(p.moved(0, 1)));
  }

  // A layer holds only its normal component for ever. So the potential of an open face falls to
  // zero in the first cell behind it, which keeps E free of curl.
  double electric(const Snapshot& phi, int c, const Index& p) const {
    const auto at = [&](const Index& q) { return c == 0 ? phi(q) : seen_across_x(phi, q); };
    if (c >= grid_.dimensions()) return -cells_.round_axis(at, p);
    const double from = p[c] < 0 ? 0 : at(p);
    const double to = p[c] < grid_.cells[c] ? at(p.moved(c, 1)) : 0;
    const bool behind = p[c] < 0 || p[c] >= grid_.cells[c];
    return (from - to) / grid_.cell_size[c] * cells_.weight(behind ? axis_ : c);
  }

  /// This rank's share of the E that ends half a cell outside a face across the motion.
  double flux_along_motion(const Snapshot& phi, const Index& p, int side) const {
    const Index node = p.moved(axis_, side == low ? 1 : 0);
    if (!cells_.unknowns().contains(axis_, node[axis_])) {
      const Index inside = p.moved(axis_, side == low ? 1 : -1);
      return domain_.owned().contains(inside) ? electric(phi, axis_, inside) : 0;
    }
    if (!domain_.owned().contains(p)) return 0;
    return (phi(p) - phi(p.moved(axis_, 1))) * cells_.weight(axis_) * cells_.area(p, axis_) /
           cells_.volume(node);
  }

  FieldAtFace field_at_face(const Snapshot& phi, int axis, int side, int c) const {
    const int index = side == high ? grid_.cells[axis] : (c == axis ? -1 : 0);
    FieldAtFace field{
        axis,
        side,
        c,
        intersection(grid_.closed_box(grid_.stagger(FieldKind::electric, c)).plane(axis, index),
                     domain_.global()),
        {}};
    const double real_area = grid_.cylindrical() ? index + 0.5 : 1;
    for_each_point(field.box, [&](const Index& p) {
      double& value = field.values.emplace_back();
      if (c == axis && axis == axis_) {
        value = flux_along_motion(phi, p, side);
        return;
      }
      if (!domain_.owned().contains(p)) return;
      value = c == axis ? (seen_across_x(phi, p) - seen_across_x(phi, p.moved(c, 1))) *
                              cells_.area(p, c) / real_area
                        : electric(phi, c, p);
    });
    return field;
  }

  /// The part of B = v × E that comes from one component of E.
  void add_magnetic(const Snapshot& phi, int c) const {
    Field<double> e("field_of_bunch", domain_, {domain_.global(), true});
    add_to(e, grid_.closed_box(grid_.stagger(FieldKind::electric, c)),
           [&](const Index& p) { return electric(phi, c, p); });
    exchange<double>({false, true}, {{&e, only(axis_)}});
    const Snapshot across(execution_, e, grid_);
    const int other = 3 - axis_ - c;
    const double factor = (c == (axis_ + 1) % 3 ? speed_ : -speed_) / 2;
    const int ahead = axis_ < grid_.dimensions() ? 1 : 0;
    add_to(solver_.field(FieldKind::magnetic, other),
           grid_.closed_box(grid_.stagger(FieldKind::magnetic, other)),
           [&](const Index& p) { return factor * (across(p) + across(p.moved(axis_, ahead))); });
  }

  const Execution& execution_;
  Maxwell<Real>& solver_;
  const Domain& domain_;
  const Grid& grid_;
  const PoissonOptions& options_;
  int axis_;
  double speed_;

  detail::PoissonCells cells_;
  Box nodes_;
  detail::StencilSystem system_;
};

}  // namespace

template <class Real>
int clean_divergence(const Execution& execution, Maxwell<Real>& solver, const Charge& charge,
                     const PoissonOptions& options) {
  SpaceCharge<Real> solve(execution, solver, options, 0, 0);
  if (charge) solve.add_charge(charge);
  solve.subtract_flux();
  return solve.add_field();
}

template <class Real>
int add_field_of_bunch(const Execution& execution, Maxwell<Real>& solver, const Charge& charge,
                       int axis, double momentum, const PoissonOptions& options,
                       std::vector<FieldAtFace>* beside) {
  if (axis < 0 || axis > (solver.domain().grid().cylindrical() ? 0 : 2))
    throw std::invalid_argument("a bunch moves along the axis 0, 1 or 2, and with modes along 0");
  SpaceCharge<Real> solve(execution, solver, options, axis, momentum);
  solve.add_charge(charge);
  return solve.add_field(beside);
}

template int clean_divergence(const Execution&, Maxwell<float>&, const Charge&,
                              const PoissonOptions&);
template int clean_divergence(const Execution&, Maxwell<double>&, const Charge&,
                              const PoissonOptions&);
template int add_field_of_bunch(const Execution&, Maxwell<float>&, const Charge&, int, double,
                                const PoissonOptions&, std::vector<FieldAtFace>*);
template int add_field_of_bunch(const Execution&, Maxwell<double>&, const Charge&, int, double,
                                const PoissonOptions&, std::vector<FieldAtFace>*);

}  // namespace anechoic
