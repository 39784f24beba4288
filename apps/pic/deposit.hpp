// Esirkepov's charge-conserving current. A product of three shapes changes by
//   Δ(XYZ) = ΔX ⟨YZ⟩ + ΔY ⟨XZ⟩ + ΔZ ⟨XY⟩,      ⟨XY⟩ = mean(X) mean(Y) + ΔX ΔY/12
// and each term is the divergence of one component. With modes Z is exp(imθ) (Lifschitz et al.,
// 2009).
#pragma once

#include <anechoic/apps/pic/gather.hpp>

namespace anechoic::pic {

/// What a particle does in a step.
template <class Real>
struct Way {
  Index node;      ///< Where it starts.
  Index jump;      ///< −1, 0 or 1.
  Real before[3];  ///< Its offsets.
  Real after[3];
  Real sideways;  ///< How far it goes along z in 2D; with modes, the sine of its angle.
  Phasor<Real> turn_before;
  Phasor<Real> turn_after;

  KOKKOS_FORCEINLINE_FUNCTION Index first(int dimensions) const {
    const auto along = [&](int axis) { return node[axis] - 1 + (jump[axis] < 0 ? -1 : 0); };
    return {along(0), along(1), dimensions == 3 ? along(2) : 0};
  }
};

/// For a current that is deposited in full.
struct Whole {
  template <class Real>
  KOKKOS_FORCEINLINE_FUNCTION void operator()(int /*axis*/, int /*first*/,
                                              Passage<Real>& /*passage*/) const {}
};

/// `Points` is 3 for a particle that keeps its nearest node, and else 4.
template <class Real, Geometry Shape, int Points>
class Deposit {
 public:
  static constexpr int dimensions = dimensions_of<Shape>;
  static constexpr int row_axis = dimensions - 1;

  /// `amount` is the charge times, for each component, the cell's size over the step.
  KOKKOS_FORCEINLINE_FUNCTION Deposit(const MeshView<Real>& current, const Way<Real>& way,
                                      const Real (&amount)[3])
      : current_(current), way_(way), first_(way.first(dimensions)), amount_(amount) {}

  /// fade(axis, first point, passage) may weaken the shapes.
  template <class Fade>
  KOKKOS_FORCEINLINE_FUNCTION void operator()([[maybe_unused]] int modes, const Fade& fade) const {
    const auto plain = [&](int axis) {
      return passage(axis, shares(way_.before[axis]), shares(way_.after[axis]), fade);
    };
    const Passage<Real> x = plain(0);
    if constexpr (Shape == Geometry::cartesian_3d) {
      in_space(x, plain(1), plain(2));
    } else if constexpr (Shape == Geometry::cartesian_2d) {
      const Passage<Real> y = plain(1);
      in_plane(x, y, 0, 1, 0, true);
      out_of_plane(x, y, 0, way_.sideways);
    } else {
      const int from = way_.node[1];
      const int to = from + way_.jump[1];
      in_plane(x,
               passage(1, ring_shares(from, way_.before[1]), ring_shares(to, way_.after[1]), fade),
               0, 1, 0, true);
      in_modes(
          x,
          passage(1, turning_shares(from, way_.before[1]), turning_shares(to, way_.after[1]), fade),
          modes);
    }
  }

 private:
  static constexpr Real twelfth = Real(1) / 12;

  template <class Fade>
  KOKKOS_FORCEINLINE_FUNCTION Passage<Real> passage(int axis, const Row<Real>& before,
                                                    const Row<Real>& after,
                                                    const Fade& fade) const {
    Passage<Real> result = Points == 3 ? Passage<Real>::within(before, after)
                                       : Passage<Real>::across(before, after, way_.jump[axis]);
    fade(axis, first_[axis], result);
    return result;
  }

  KOKKOS_FORCEINLINE_FUNCTION void add(int c, int x, int line, const Row<Real>& row) const {
    add_row<Real>(current_.template row<row_axis>(c, first_, x, line), row);
  }

  KOKKOS_FORCEINLINE_FUNCTION void in_space(const Passage<Real>& x, const Passage<Real>& y,
                                            const Passage<Real>& z) const {
    const Row<Real> change = twelfth * z.change;
    const Row<Real> flow_x = amount_[0] * x.flow;
    const Row<Real> flow_y = amount_[1] * y.flow;
    const Row<Real> flow_z = amount_[2] * z.flow;
    ANECHOIC_UNROLL
    for (int n = 0; n < Points; ++n) {
      const Row<Real> yz = y.mean[n] * z.mean + y.change[n] * change;
      const Row<Real> xz = x.mean[n] * z.mean + x.change[n] * change;
      ANECHOIC_UNROLL
      for (int m = 0; m < Points - 1; ++m) {
        add(0, m, n, flow_x[m] * yz);
        add(1, n, m, flow_y[m] * xz);
      }
      const Row<Real> of_mean = x.mean[n] * flow_z;
      const Row<Real> of_change = x.change[n] * (twelfth * flow_z);
      ANECHOIC_UNROLL
      for (int m = 0; m < Points; ++m) add(2, n, m, y.mean[m] * of_mean + y.change[m] * of_change);
    }
  }

  /// The first two components on one plane, whose shape has this mean and change.
  KOKKOS_FORCEINLINE_FUNCTION void in_plane(const Passage<Real>& x, const Passage<Real>& y,
                                            int plane, Real mean, Real change,
                                            bool constant) const {
    const Row<Real> flow_x = amount_[0] * x.flow;
    const Row<Real> flow_y = amount_[1] * y.flow;
    const Row<Real> xz = constant ? x.mean : mean * x.mean + (twelfth * change) * x.change;
    const Row<Real> yz = constant ? y.mean : mean * y.mean + (twelfth * change) * y.change;
    ANECHOIC_UNROLL
    for (int n = 0; n < Points; ++n) {
      if (n < Points - 1) add(0, n, plane, flow_x[n] * yz);
      add(1, n, plane, xz[n] * flow_y);
    }
  }

  KOKKOS_FORCEINLINE_FUNCTION void out_of_plane(const Passage<Real>& x, const Passage<Real>& y,
                                                int plane, Real distance) const {
    ANECHOIC_UNROLL
    for (int n = 0; n < Points; ++n)
      add(2, n, plane,
          (amount_[2] * distance) * (x.mean[n] * y.mean + x.change[n] * (twelfth * y.change)));
  }

  // Mode m holds the charge times 2 exp(imθ), and ∂θ is −im.
  KOKKOS_FORCEINLINE_FUNCTION void in_modes(const Passage<Real>& x, const Passage<Real>& r,
                                            int modes) const {
    out_of_plane(x, r, 0, way_.sideways);
    Phasor<Real> before = way_.turn_before;
    Phasor<Real> after = way_.turn_after;
    for (int mode = 1; mode < modes; ++mode) {
      const Phasor<Real> change{2 * (after.cos - before.cos), 2 * (after.sin - before.sin)};
      const Real over_mode = mode == 1 ? 1 : 1 / static_cast<Real>(mode);
      in_plane(x, r, 2 * mode - 1, before.cos + after.cos, change.cos, false);
      in_plane(x, r, 2 * mode, before.sin + after.sin, change.sin, false);
      out_of_plane(x, r, 2 * mode - 1, over_mode * change.sin);
      out_of_plane(x, r, 2 * mode, -over_mode * change.cos);
      before = before * way_.turn_before;
      after = after * way_.turn_after;
    }
  }

  const MeshView<Real>& current_;
  const Way<Real>& way_;
  Index first_;
  const Real (&amount_)[3];
};

/// The charge whose change that current accounts for.
template <class Real, Geometry Shape>
KOKKOS_FORCEINLINE_FUNCTION void deposit_charge(const MeshView<Real>& density, const Index& node,
                                                const Real (&offset)[3],
                                                [[maybe_unused]] const Phasor<Real>& turn,
                                                [[maybe_unused]] int modes, Real charge) {
  constexpr int row_axis = dimensions_of<Shape> - 1;
  const Index first{node[0] - 1, node[1] - 1, row_axis == 2 ? node[2] - 1 : 0};
  const Row<Real> x = charge * shares(offset[0]);
  const auto add_line = [&](int line, const Row<Real>& row) {
    ANECHOIC_UNROLL
    for (int n = 0; n < 3; ++n)
      add_row<Real>(density.template row<row_axis>(0, first, n, line), x[n] * row);
  };
  if constexpr (Shape == Geometry::cartesian_3d) {
    const Row<Real> y = shares(offset[1]);
    ANECHOIC_UNROLL
    for (int n = 0; n < 3; ++n) add_line(n, y[n] * shares(offset[2]));
  } else if constexpr (Shape == Geometry::cartesian_2d) {
    add_line(0, shares(offset[1]));
  } else {
    add_line(0, ring_shares(node[1], offset[1]));
    const Row<Real> r = Real(2) * turning_shares(node[1], offset[1]);
    Phasor<Real> phase = turn;
    for (int mode = 1; mode < modes; ++mode, phase = phase * turn) {
      add_line(2 * mode - 1, phase.cos * r);
      add_line(2 * mode, phase.sin * r);
    }
  }
}

}  // namespace anechoic::pic
