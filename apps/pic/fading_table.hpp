// The layers' fading factor by speed and depth, since working it out takes a division a half cell.
#pragma once

#include <anechoic/apps/pic/shapes.hpp>
#include <anechoic/pml/leaving_charges.hpp>
#include <cmath>

namespace anechoic::pic {

/// For one face. Each row holds the nodes and then the half points, for one square root of a speed.
template <class Real>
struct FadingRows {
  static constexpr int speeds = 256;

  kernels::Span<Real> factors;
  int first;   ///< The index of a row's first point.
  int length;  ///< 0 for a face without a layer.

  KOKKOS_FORCEINLINE_FUNCTION void apply(int point, Real speed, Passage<Real>& passage) const {
    const Real place = std::sqrt(speed) * (speeds - 2);
    const int below = static_cast<int>(place);
    const Real part = place - static_cast<Real>(below);
    const auto row = [&](int staggered) {
      const Real* slower =
          factors.run((2 * below + staggered) * length + point - first, 2 * length + 4);
      return load_row(slower) + part * (load_row(slower + 2 * length) - load_row(slower));
    };
    passage.mean = passage.mean * row(0);
    passage.change = passage.change * row(0);
    passage.flow = passage.flow * row(1);
  }
};

template <class Real>
class FadingTable {
 public:
  FadingTable(const Execution& execution, const Domain& domain, const pml::Fading<Real>& fading);

  const FadingRows<Real>& rows(int axis, int side) const { return rows_[axis][side]; }

 private:
  ByFace<kernels::Buffer<Real>> memory_;
  ByFace<FadingRows<Real>> rows_{};
};

}  // namespace anechoic::pic
