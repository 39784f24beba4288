// The layers' fading factor by speed and depth, which would otherwise take a division for each half
// cell.
#pragma once

#include <anechoic/apps/pic/kernels/shape_factors.hpp>
#include <anechoic/pml/leaving_charges.hpp>
#include <cmath>

namespace anechoic::pic {

/// The table of one face. Each row holds the nodes and then the half points, for one square root of
/// a speed.
template <class Real>
struct FadingRows {
  static constexpr int speeds = 256;

  kernels::Span<Real> factors;
  int first;   ///< The index of a row's first point.
  int length;  ///< 0 for a face without a layer.

  KOKKOS_FORCEINLINE_FUNCTION void apply(int point, Real speed,
                                         EsirkepovWeights<Real>& weights) const {
    const Real place = std::sqrt(speed) * (speeds - 2);
    const int below = static_cast<int>(place);
    const Real part = place - static_cast<Real>(below);
    const Real* slower = factors.run(2 * below * length + point - first, 3 * length + 4);
    const auto factor = [&](int n) {
      return slower[n] + part * (slower[n + 2 * length] - slower[n]);
    };
    ANECHOIC_UNROLL
    for (int n = 0; n < 4; ++n) {
      weights.mean.at[n] *= factor(n);
      weights.change.at[n] *= factor(n);
      weights.flow.at[n] *= factor(length + n);
    }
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
