#include <anechoic/core/detail/poisson/cells.hpp>
#include <cmath>

namespace anechoic::detail {

PoissonCells::PoissonCells(const Domain& domain, bool open, int along, double momentum)
    : grid_(domain.grid()),
      averaged_(domain.stencil().kind() == Stencil::ndfx && along == 0),
      inside_(grid_.box()),
      unknowns_(inside_) {
  weights_.at(along) = 1 / (1 + momentum * momentum);
  double longest = 0;
  for (int axis = 0; axis < grid_.dimensions(); ++axis)
    longest = std::max(longest, grid_.length(axis));
  constexpr double box_lengths_to_conductor = 10;
  for (int axis = 0; axis < grid_.dimensions(); ++axis) {
    const Boundary boundary = domain.face(axis, low).boundary;
    if (boundary != Boundary::periodic && boundary != Boundary::axis)
      inside_.lo[axis] = unknowns_.lo[axis] = 1;
    periodic_ |= boundary == Boundary::periodic ? only(axis) : 0;
    all_periodic_ = all_periodic_ && boundary == Boundary::periodic;
    for (const int side : {low, high}) {
      const int cells = domain.face(axis, side).layer_cells;
      // A window would take in the field that holds the potential of its front face.
      const bool front = axis == 0 && side == high && domain.frame() == Frame::moving;
      // A layer that the stencil averages across cannot hold the potential of its face.
      const bool averages =
          domain.stencil().reads_beyond_faces(axis) && (momentum == 0 || axis == along);
      if (!open || cells == 0 || front || averages) continue;
      (side == low ? unknowns_.lo : unknowns_.hi)[axis] += side == low ? -cells : cells;
      growth_[axis][side] =
          std::log(box_lengths_to_conductor * longest / grid_.cell_size[axis]) / cells;
    }
  }
}

double PoissonCells::size_at(int axis, double place) const {
  if (place < 0) return std::exp(-place * growth_[axis][low]);
  const double depth = place - grid_.cells[axis];
  return depth > 0 ? std::exp(depth * growth_[axis][high]) : 1;
}

double PoissonCells::radius_at(double place) const {
  const double growth = growth_[1][high];
  return place > grid_.cells[1] && growth > 0 ? grid_.cells[1] + (size_at(1, place) - 1) / growth
                                              : place;
}

double PoissonCells::volume(const Index& p) const {
  double volume = grid_.cylindrical() ? std::max(0.125, radius_at(p[1])) : 1;
  for (int axis = 0; axis < grid_.dimensions(); ++axis) volume *= size_at(axis, p[axis]);
  return volume;
}

double PoissonCells::area(const Index& p, int axis) const {
  const double across = grid_.cylindrical() && axis == 1
                            ? std::max(0.0, radius_at(p[1] + 0.5)) * size_at(0, p[0])
                            : volume(p) / size_at(axis, p[axis]);
  return across / (size_at(axis, p[axis] + 0.5) * grid_.cell_size[axis]);
}

double PoissonCells::mode_over_radius(const Index& p) const {
  const int mode = (p[2] + 1) / 2;
  return grid_.cylindrical() && p[1] > 0 ? mode / (radius_at(p[1]) * grid_.cell_size[1]) : 0;
}

std::vector<StencilSystem::Entry> PoissonCells::row(const Index& p) const {
  if (pinned(p)) return {{p, 1}};
  std::vector<StencilSystem::Entry> entries{{p, 0}};
  const auto add = [&](const Index& q, double value) {
    const auto same = std::find_if(entries.begin(), entries.end(),
                                   [&](const auto& entry) { return entry.column == q; });
    (same == entries.end() ? entries.emplace_back(StencilSystem::Entry{q, 0}) : *same).value +=
        value;
  };
  const auto couple = [&](int axis, const Index& q, double value) {
    if (!averaged_ || axis == 0) return add(q, value);
    for (const int by : {-1, 0, 1}) add(q.moved(0, by), value / (by == 0 ? 2 : 4));
  };
  couple(2, p, volume(p) * std::pow(mode_over_radius(p), 2));
  for (int axis = 0; axis < grid_.dimensions(); ++axis) {
    for (const int side : {low, high}) {
      const double coupling =
          weights_[axis] * area(p.moved(axis, side - 1), axis) / grid_.cell_size[axis];
      couple(axis, p, coupling);
      couple(axis, p.moved(axis, 2 * side - 1), -coupling);
    }
  }
  return entries;
}

AxisMatrix PoissonCells::along(const Box& box, int axis, int plane) const {
  AxisMatrix matrix;
  matrix.periodic = has(periodic_, axis) && box.extent(axis) == grid_.cells[axis];
  const bool radial = grid_.cylindrical() && axis == 1;
  const auto mass = [&](int index) {
    return size_at(axis, index) * (radial ? std::max(0.125, radius_at(index)) : 1);
  };
  const auto coupling = [&](int index) {
    const double area = radial ? std::max(0.0, radius_at(index + 0.5)) : 1;
    return weights_[axis] * area /
           (size_at(axis, index + 0.5) * std::pow(grid_.cell_size[axis], 2));
  };
  for (int index = box.lo[axis]; index < box.hi[axis]; ++index) {
    const Index p{0, index, plane};
    if (radial && pinned(p)) {
      matrix.pinned = 1;
      continue;
    }
    matrix.mass.push_back(mass(index));
    matrix.diagonal.push_back(coupling(index - 1) + coupling(index) +
                              (radial ? mass(index) * std::pow(mode_over_radius(p), 2) : 0));
    matrix.coupling.push_back(coupling(index));
  }
  return matrix;
}

SeparableMatrix PoissonCells::separable(const Box& box) const {
  if (box.empty()) return {};
  SeparableMatrix matrix{
      {box.extent(0), box.extent(1), box.extent(2)}, along(box, 0, 0), {}, {}, 0};
  for (int plane = 0; plane < (grid_.cylindrical() ? box.extent(2) : 1); ++plane)
    matrix.y.push_back(along(box, 1, plane));
  if (grid_.dimensions() == 3) matrix.z = along(box, 2, 0);
  if (averaged_) matrix.average = std::pow(grid_.cell_size[0], 2) / (4 * weights_[0]);
  return matrix;
}

}  // namespace anechoic::detail
