// Gauss's law by finite volumes: the flux of E out of each node's cell is the charge in it.
#include <anechoic/core/detail/halo/halo.hpp>
#include <anechoic/core/detail/poisson/conjugate_gradients.hpp>
#include <anechoic/core/poisson.hpp>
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

class Cells {
 public:
  explicit Cells(const Domain& domain) : grid_(domain.grid()), unknowns_(grid_.box()) {
    for (int axis = 0; axis < grid_.dimensions(); ++axis) {
      const Boundary boundary = domain.face(axis, low).boundary;
      if (boundary != Boundary::periodic && boundary != Boundary::axis) unknowns_.lo[axis] = 1;
      all_periodic_ = all_periodic_ && boundary == Boundary::periodic;
    }
  }

  const Box& unknowns() const { return unknowns_; }
  bool all_periodic() const { return all_periodic_; }

  /// Higher modes vanish on the axis.
  bool pinned(const Index& p) const { return grid_.cylindrical() && p[1] == 0 && p[2] > 0; }

  double volume(const Index& p) const {
    return grid_.cylindrical() ? std::max(0.125, 1.0 * p[1]) : 1;
  }

  /// Of the face between p and the next node along an axis, over the spacing.
  double area(const Index& p, int axis) const {
    return (grid_.cylindrical() && axis == 1 ? std::max(0.0, p[1] + 0.5) : volume(p)) /
           grid_.cell_size[axis];
  }

  /// (1/r) ∂θ
  template <class Values>
  double round_axis(const Values& f, const Index& p) const {
    if (!grid_.cylindrical() || p[2] == 0 || p[1] == 0) return 0;
    const int sign = p[2] % 2 == 1 ? 1 : -1;
    return sign * mode_over_radius(p) * f(p.moved(2, sign));
  }

  std::vector<detail::StencilSystem::Entry> row(const Index& p) const {
    if (pinned(p)) return {{p, 1}};
    std::vector<detail::StencilSystem::Entry> entries{
        {p, volume(p) * std::pow(mode_over_radius(p), 2)}};
    for (int axis = 0; axis < grid_.dimensions(); ++axis) {
      for (const int side : {low, high}) {
        const double coupling = area(p.moved(axis, side - 1), axis) / grid_.cell_size[axis];
        entries.front().value += coupling;
        entries.push_back({p.moved(axis, 2 * side - 1), -coupling});
      }
    }
    return entries;
  }

 private:
  double mode_over_radius(const Index& p) const {
    const int mode = (p[2] + 1) / 2;
    return grid_.cylindrical() && p[1] > 0 ? mode / grid_.position(1, p[1]) : 0;
  }

  Grid grid_;
  Box unknowns_;
  bool all_periodic_ = true;
};

/// The charge in each cell less the flux out of it.
template <class Real>
std::vector<double> missing_flux(const Execution& execution, Maxwell<Real>& solver,
                                 const Cells& cells, const Box& nodes, std::vector<double> charge) {
  const Grid& grid = solver.domain().grid();
  const auto e = [&](int c) { return &solver.field(FieldKind::electric, c); };
  const detail::Halo<Real> halo(solver.domain(), {true, false},
                                {{e(0), only(0)}, {e(1), only(1)}, {e(2), only(2)}});
  Schedule schedule(solver.domain());
  halo.begin_pass(schedule);
  schedule.run(execution);

  for (int c = 0; c < 3; ++c) {
    const Snapshot field(execution, *e(c), grid);
    auto value = charge.begin();
    for_each_point(nodes, [&](const Index& p) {
      if (c == 0) *value *= cells.volume(p);
      const Index behind = p.moved(c, -1);
      *value -= c < grid.dimensions()
                    ? cells.area(p, c) * field(p) - cells.area(behind, c) * field(behind)
                    : cells.volume(p) * cells.round_axis(field, p);
      if (cells.pinned(p)) *value = 0;
      ++value;
    });
  }
  return charge;
}

}  // namespace

template <class Real>
int clean_divergence(const Execution& execution, Maxwell<Real>& solver,
                     const std::function<std::vector<double>(const Box&)>& charge,
                     const PoissonOptions& options) {
  const Domain& domain = solver.domain();
  const Grid& grid = domain.grid();
  const Cells cells(domain);
  const Box nodes = intersection(cells.unknowns(), domain.owned());
  std::vector<double> density = charge ? charge(nodes) : std::vector<double>(nodes.volume());
  if (density.size() != static_cast<std::size_t>(nodes.volume())) {
    throw std::invalid_argument(
        "the charge needs one value for each node of the box that it is asked for");
  }
  detail::StencilSystem system{nodes, [&](const Index& p) { return cells.row(p); },
                               missing_flux(execution, solver, cells, nodes, std::move(density))};
  // Twice: if the charge is all but uniform, the round-off of the first pass is as large as the
  // rest.
  for (int pass = 0; cells.all_periodic() && pass < 2; ++pass) {
    const double total =
        options.sum(std::accumulate(system.right_side.begin(), system.right_side.end(), 0.0));
    for (double& value : system.right_side)
      value -= total / static_cast<double>(grid.box().volume());
  }

  Field<double> potential("potential", domain, {domain.global(), true});
  const int iterations = detail::solve(execution, domain, system, options, potential);

  const Snapshot phi(execution, potential, grid);
  const Box edges = intersection(grid.box(), domain.owned());
  for (int c = 0; c < 3; ++c) {
    Field<Real>& field = solver.field(FieldKind::electric, c);
    std::vector<double> values = field.read(execution, edges);
    auto value = values.begin();
    for_each_point(edges, [&](const Index& p) {
      *value++ -= c < grid.dimensions() ? (phi(p.moved(c, 1)) - phi(p)) / grid.cell_size[c]
                                        : cells.round_axis(phi, p);
    });
    field.write(execution, edges, values);
  }
  return iterations;
}

template int clean_divergence(const Execution&, Maxwell<float>&,
                              const std::function<std::vector<double>(const Box&)>&,
                              const PoissonOptions&);
template int clean_divergence(const Execution&, Maxwell<double>&,
                              const std::function<std::vector<double>(const Box&)>&,
                              const PoissonOptions&);

}  // namespace anechoic
