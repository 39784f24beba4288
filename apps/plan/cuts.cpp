#include <anechoic/apps/pic/storage/particle_mesh.hpp>
#include <anechoic/apps/plan/cuts.hpp>
#include <anechoic/apps/plan/sampling.hpp>
#include <anechoic/apps/support/format.hpp>
#include <anechoic/apps/support/input_error.hpp>
#include <numeric>

namespace anechoic::app {
namespace {

constexpr int fewest_cells = pic::ghosts;

/// The work in blocks of cells, in units of a cell without particles.
class Workload {
 public:
  Workload(const Settings& settings, const ByFace<Face>& faces)
      : grid_(settings.grid),
        box_(Domain(grid_, faces).global()),
        cuttable_(settings.ponderomotive() ? grid_.box() : box_) {
    for (int axis = 0; axis < grid_.dimensions(); ++axis) blocks_[axis] = box_.extent(axis);
    constexpr double most_blocks = 1 << 19;
    while (1.0 * blocks_[0] * blocks_[1] * blocks_[2] > most_blocks) {
      int& most = *std::max_element(blocks_.at, blocks_.at + 3);
      most = (most + 1) / 2;
    }
    const double travel = settings.window_travel();
    work_.resize(Box{{}, blocks_}.volume());
    const Array<double> work = packed_array(work_.data(), {{}, blocks_});
    const auto cell_of = [&](const Index& block) {
      Index cell{};
      for (int axis = 0; axis < grid_.dimensions(); ++axis) cell[axis] = middle(axis, block[axis]);
      return cell;
    };
    const auto locate = [&](const Index& block) {
      Formula::Arguments at = arguments_at(grid_, cell_of(block), all_axes);
      at[0] += travel * block[0] / blocks_[0];
      return at;
    };
    const auto add = [&](const Index& block, const auto& /*at*/, double particles) {
      constexpr double cells_a_particle = 3;
      const double cost =
          1 + (grid_.box().contains(cell_of(block)) ? cells_a_particle * particles : 0);
      if (travel > 0) {
        work(block.moved(0, -block[0])) += cost / blocks_[0];
      } else {
        work(block) = cost;
      }
    };
    for_each_value(settings.particles.per_cell, points_of({{}, blocks_}), locate, add);
    if (travel > 0)
      for_each_point({{}, blocks_},
                     [&](const Index& block) { work(block) = work(block.moved(0, -block[0])); });
  }

  /// Where to cut an axis into parts of equal work; none if it is too short.
  std::optional<std::vector<int>> cuts(int axis, int parts) const {
    if (parts == 1) return std::vector<int>{};
    if (axis >= grid_.dimensions() || cuttable_.extent(axis) < fewest_cells * parts) return {};
    std::vector<double> projection(blocks_[axis]);
    auto value = work_.begin();
    for_each_point({{}, blocks_}, [&](const Index& block) { projection[block[axis]] += *value++; });
    std::vector<double> up_to(box_.extent(axis));
    for (std::size_t n = 0; n < up_to.size(); ++n)
      up_to[n] = projection[n * projection.size() / up_to.size()];
    std::partial_sum(up_to.begin(), up_to.end(), up_to.begin());
    std::vector<int> found;
    for (int part = 1; part < parts; ++part) {
      const auto even =
          std::upper_bound(up_to.begin(), up_to.end(), up_to.back() * part / parts * (1 + 1e-9)) -
          up_to.begin();
      found.push_back(std::clamp(box_.lo[axis] + static_cast<int>(even),
                                 (found.empty() ? cuttable_.lo[axis] : found.back()) + fewest_cells,
                                 cuttable_.hi[axis] - fewest_cells * (parts - part)));
    }
    return found;
  }

  /// The work of the busiest rank, with its ghosts.
  double cost(const Partition& partition) const {
    std::vector<double> loads(Box{{}, partition.ranks}.volume());
    const Array<double> load = packed_array(loads.data(), {{}, partition.ranks});
    auto value = work_.begin();
    for_each_point({{}, blocks_}, [&](const Index& block) {
      Index rank{};
      for (int axis = 0; axis < grid_.dimensions(); ++axis) {
        const std::vector<int>& at = partition.cuts[axis];
        rank[axis] = static_cast<int>(
            std::upper_bound(at.begin(), at.end(), middle(axis, block[axis])) - at.begin());
      }
      load(rank) += *value++;
    });
    double ghosts = 0;
    for (int axis = 0; axis < grid_.dimensions(); ++axis)
      ghosts +=
          (partition.ranks[axis] - 1.0) / box_.extent(axis) * (axis == grid_.row_axis() ? 4 : 1);
    return *std::max_element(loads.begin(), loads.end()) * (1 + pic::reach * ghosts);
  }

 private:
  int middle(int axis, int block) const {
    return box_.lo[axis] + static_cast<int>((block + 0.5) * box_.extent(axis) / blocks_[axis]);
  }

  Grid grid_;
  Box box_;
  /// Where cuts may lie. An envelope shares them, and its layers need their faces' χ on their rank.
  Box cuttable_;
  Index blocks_{1, 1, 1};
  std::vector<double> work_;
};

}  // namespace

Partition cut_by_work(const Settings& settings, const ByFace<Face>& faces, int ranks) {
  if (ranks == 1) return {};
  const Workload workload(settings, faces);
  Partition best;
  double least = HUGE_VAL;
  for (int x = ranks; x >= 1; --x) {
    for (int y = ranks / x; y >= 1 && ranks % x == 0; --y) {
      Partition one{{x, y, ranks / x / y}, 0, nullptr};
      bool fits = ranks / x % y == 0 && (!settings.ranks || *settings.ranks == one.ranks);
      for (int axis = 0; axis < 3 && fits; ++axis) {
        const auto cuts = workload.cuts(axis, one.ranks[axis]);
        fits = cuts.has_value();
        if (cuts) one.cuts[axis] = *cuts;
      }
      if (const double cost = fits ? workload.cost(one) : HUGE_VAL; cost < least) {
        least = cost;
        best = one;
      }
    }
  }
  if (least < HUGE_VAL) return best;
  throw InputError(
      text("grid.cells: particles need ", fewest_cells,
           " cells for each rank along every axis that is cut; use more cells or fewer ranks"));
}

}  // namespace anechoic::app
