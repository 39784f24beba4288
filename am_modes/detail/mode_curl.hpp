// The curl in cylindrical coordinates, one real plane of one mode at a time.
#pragma once

#include <anechoic/am_modes/reconstruction.hpp>
#include <anechoic/core/detail/memory/tables.hpp>

namespace anechoic::am_modes::detail {

using anechoic::detail::Line;

/// ∂θ is −im: it takes m Im F to the real plane, and −m Re F to the imaginary one.
template <class Real, class Values>
KOKKOS_FORCEINLINE_FUNCTION Real along_theta(const Values& f, const Index& p) {
  const int plane = p[2];
  // +1, −1, or 0 for mode 0, without a branch, which would keep the row from being vectorised.
  const int mode = (plane + 1) >> 1;
  const int sign = 2 * (plane & 1) - 1 + static_cast<int>(static_cast<unsigned>(plane - 1) >> 31);
  return static_cast<Real>(sign * mode) * f(p.moved(2, sign));
}

template <class Real>
class ModeCurl {
 public:
  using Value = Real;
  static constexpr int dimensions = 2;
  static constexpr bool cylindrical = true;
  static constexpr bool averages = false;

  /// The stretch of θ is r̃/r, which varies along r.
  KOKKOS_FORCEINLINE_FUNCTION static constexpr int axis_of(int direction) {
    return direction == 0 ? 0 : 1;
  }

  static ModeCurl make(const Domain& domain, double /*dt*/,
                       anechoic::detail::Tables<Real>& tables) {
    const Grid& grid = domain.grid();
    const double dr = grid.cell_size[1];
    const char* const label = "anechoic::am_modes::inverse_radius";
    ModeCurl curl;
    curl.inverse_dx_ = static_cast<Real>(1 / grid.cell_size[0]);
    curl.inverse_dr_ = static_cast<Real>(1 / dr);
    // On the axis this value turns the flux difference into the disc's 4 Bθ/Δr.
    curl.inverse_whole_r_ =
        tables.add(label, domain.owned(), 1, [&](int j) { return j == 0 ? 6 / dr : 1 / (j * dr); });
    curl.inverse_half_r_ =
        tables.add(label, domain.owned(), 1, [&](int j) { return 1 / ((j + 0.5) * dr); });
    return curl;
  }

  template <FieldKind Of, int A, class Source>
  KOKKOS_FORCEINLINE_FUNCTION Real component(const Source& f, const Index& p) const {
    constexpr int x = 0;
    constexpr int r = 1;
    constexpr int theta = 2;
    constexpr int ahead = Of == FieldKind::magnetic ? 1 : 0;
    [[maybe_unused]] const Index front = p.moved(x, ahead);
    [[maybe_unused]] const Index back = p.moved(x, ahead - 1);
    [[maybe_unused]] const Index outer = p.moved(r, ahead);
    [[maybe_unused]] const Index inner = p.moved(r, ahead - 1);
    constexpr bool on_half_r = (A == r) == (Of == FieldKind::electric);
    [[maybe_unused]] const Real inverse_r = (on_half_r ? inverse_half_r_ : inverse_whole_r_)[p[r]];

    Real curl;
    if constexpr (A == x) {
      // (1/r) δ(r F) = δF + μF/r
      curl = (f[theta](outer) - f[theta](inner)) * inverse_dr_ +
             (Real{0.5} * (f[theta](outer) + f[theta](inner)) - along_theta<Real>(f[r], p)) *
                 inverse_r;
    } else if constexpr (A == r) {
      curl =
          along_theta<Real>(f[x], p) * inverse_r - (f[theta](front) - f[theta](back)) * inverse_dx_;
    } else {
      curl = (f[r](front) - f[r](back)) * inverse_dx_ - (f[x](outer) - f[x](inner)) * inverse_dr_;
    }
    return curl;
  }

  /// Br = −∂θ Bθ, of which only mode 1 survives on the axis.
  template <class Values>
  KOKKOS_FORCEINLINE_FUNCTION static Real radial_b_on_axis(const Values& b_theta, const Index& p) {
    return p[2] <= 2 ? -along_theta<Real>(b_theta, p) : 0;
  }

  template <class Read>
  KOKKOS_INLINE_FUNCTION static Triple cartesian(const Read& read, const Triple& position,
                                                 int modes) {
    return sum_modes(read, position, modes);
  }

 private:
  Real inverse_dx_{};
  Real inverse_dr_{};
  Line<Real> inverse_whole_r_{};
  Line<Real> inverse_half_r_{};
};

}  // namespace anechoic::am_modes::detail
