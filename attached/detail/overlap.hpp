// Finds arrays whose points share memory, which is always a slip in their description.
#pragma once

#include <algorithm>
#include <anechoic/core/host_array.hpp>
#include <cstdint>

namespace anechoic::attached::detail {

/// Where an array's points lie, in bytes. It errs on the side of finding no overlap.
class Footprint {
 public:
  template <class Real>
  explicit Footprint(const HostArray<Real>& array) {
    constexpr std::intptr_t size = sizeof(Real);
    for (Real* plane : array.planes.empty() ? std::vector{array.data} : array.planes)
      starts_.push_back(reinterpret_cast<std::intptr_t>(plane));
    for (int axis = 0; axis < (array.planes.empty() ? 3 : 2); ++axis) {
      if (array.extent[axis] < 2) continue;
      const std::intptr_t stride = size * array.stride[axis];
      for (std::intptr_t& start : starts_)
        start += std::min<std::intptr_t>(0, stride) * (array.extent[axis] - 1);
      axes_.push_back({std::abs(stride), array.extent[axis]});
    }
    std::sort(axes_.rbegin(), axes_.rend());
  }

  bool operator==(const Footprint& other) const {
    return starts_ == other.starts_ && axes_ == other.axes_;
  }

  /// Whether a step along one axis, or to another plane, lands where the others lead too.
  bool overlaps_itself() const {
    for (std::size_t n = 0; n < axes_.size(); ++n) {
      if (reaches(axes_[n].first, n + 1)) return true;
    }
    for (std::size_t n = 0; n < starts_.size(); ++n) {
      for (std::size_t other = 0; other < starts_.size(); ++other) {
        if (other != n && reaches(starts_[n] - starts_[other], 0)) return true;
      }
    }
    return false;
  }

  /// Whether either array begins on a point of the other.
  bool overlaps(const Footprint& other) const {
    for (const std::intptr_t start : starts_) {
      for (const std::intptr_t theirs : other.starts_) {
        if (reaches(theirs - start, 0) || other.reaches(start - theirs, 0)) return true;
      }
    }
    return false;
  }

 private:
  /// Whether steps along the axes from `first` on, the longest first, add up to a distance.
  bool reaches(std::intptr_t distance, std::size_t first) const {
    for (std::size_t n = first; n < axes_.size() && distance > 0; ++n) {
      const auto [stride, extent] = axes_[n];
      if (stride > 0) distance -= stride * std::min<std::intptr_t>(extent - 1, distance / stride);
    }
    return distance == 0;
  }

  std::vector<std::intptr_t> starts_;
  std::vector<std::pair<std::intptr_t, int>> axes_;  ///< Stride and extent, by falling stride.
};

}  // namespace anechoic::attached::detail
