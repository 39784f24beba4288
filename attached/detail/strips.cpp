#include <algorithm>
#include <anechoic/attached/detail/strips.hpp>
#include <map>

namespace anechoic::attached::detail {

std::vector<Strip> in_strips(const std::vector<Box>& boxes, const std::vector<Strides>& strides) {
  constexpr int width = 4;
  std::map<std::pair<int, int>, std::vector<Strip>> by_place;
  for (int copy = 0; copy < static_cast<int>(boxes.size()); ++copy) {
    const Box& box = boxes[copy];
    // The axes by rising stride, and last those on which the box is one point thick.
    std::array axes{2, 1, 0};
    const auto rank = [&](int axis) {
      return std::pair(box.extent(axis) == 1, strides[copy][axis]);
    };
    std::sort(axes.begin(), axes.end(), [&](int a, int b) { return rank(a) < rank(b); });
    const int across = box.extent(axes[2]) > 1 ? axes[2] : axes[1];
    for (int first = box.lo[across] & -width; first < box.hi[across]; first += width)
      by_place[{across, first}].push_back(
          {copy, box.clipped(across, first, first + width), axes[0]});
  }
  std::vector<Strip> all;
  for (const auto& [place, strips] : by_place) all.insert(all.end(), strips.begin(), strips.end());
  return all;
}

}  // namespace anechoic::attached::detail
