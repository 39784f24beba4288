#include <algorithm>
#include <anechoic/apps/pic/storage/bins.hpp>

namespace anechoic::pic {
namespace {

/// Into how many blocks an axis can be cut, up to about `wanted`.
int blocks_along(const Domain& domain, double dt, int axis, int wanted) {
  const Grid& grid = domain.grid();
  const double drift = std::ceil((steps_between_sorts(grid, dt) + 1) * dt / grid.cell_size[axis]);
  // A row of four points is written whole, from one point before a shape.
  constexpr int stencil = 6;
  const int blocks =
      std::min(wanted, home_of(domain).extent(axis) / (2 * static_cast<int>(drift) + stencil));
  // The ends of a periodic axis are neighbours too.
  return std::max(1, domain.neighbour(axis, low) == domain.rank() ? blocks / 2 * 2 : blocks);
}

}  // namespace

Bins::Bins(const Domain& domain)
    : home(home_of(domain)),
      geometry(domain.grid().geometry),
      bundle_bits(!kernels::device_shape ? 0 : (geometry == Geometry::cartesian_3d ? 2 : 3)),
      lines(geometry == Geometry::cartesian_3d ? ((home.extent(1) - 1) >> bundle_bits) + 1 : 1),
      length(home.extent(domain.grid().row_axis())),
      count((((home.extent(0) - 1) >> bundle_bits) + 1) * lines * length) {}

int steps_between_sorts(const Grid& grid, double dt) {
  const double finest =
      *std::min_element(grid.cell_size.begin(), grid.cell_size.begin() + grid.dimensions());
  constexpr double cells = 8;
  return static_cast<int>(std::min(cells * finest / dt, 32.0));
}

std::vector<std::vector<Task>> plan_rounds(const Domain& domain, double dt, int threads) {
  const Bins bins(domain);
  if (threads == 1) return {{{{0, bins.count}}}};
  const int wanted = 8 * threads;
  const int along_x = blocks_along(domain, dt, 0, wanted);
  const int along_y = 2 * along_x >= wanted ? 1 : blocks_along(domain, dt, 1, 2 * wanted / along_x);
  const auto cut = [&](int axis, int block, int blocks) {
    return bins.home.lo[axis] +
           static_cast<int>(std::int64_t{bins.home.extent(axis)} * block / blocks);
  };
  std::vector<std::vector<Task>> rounds(4);
  for_each_point({{}, {along_x, along_y, 1}}, [&](const Index& block) {
    Task& task = rounds[2 * (block[0] % 2) + block[1] % 2].emplace_back();
    for (int x = cut(0, block[0], along_x); x < cut(0, block[0] + 1, along_x); ++x) {
      const auto bin = [&](int y) { return bins({x, cut(1, y, along_y), bins.home.lo[2]}); };
      if (task.empty() || task.back()[1] != bin(block[1])) task.push_back({bin(block[1]), 0});
      task.back()[1] = bin(block[1] + 1);
    }
  });
  return rounds;
}

}  // namespace anechoic::pic
