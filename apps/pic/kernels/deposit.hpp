// Esirkepov's charge-conserving current. A product of three shapes changes by
//   Δ(XYZ) = ΔX ⟨YZ⟩ + ΔY ⟨XZ⟩ + ΔZ ⟨XY⟩,      ⟨XY⟩ = mean(X) mean(Y) + ΔX ΔY/12
// and each term is the divergence of one component. With modes Z is exp(imθ) (Lifschitz et al.,
// 2009).
#pragma once

#include <anechoic/apps/pic/kernels/gather.hpp>

namespace anechoic::pic {

/// A particle's straight path in one step.
template <class Real>
struct Segment {
  Index node;  ///< The nearest node at the start.
  Index jump;  ///< The change of that node: −1, 0 or 1.
  Offsets<Real> before;
  Offsets<Real> after;
  Real sideways;  ///< In 2D the distance along z; with modes, the sine of the change of θ.
  Phasor<Real> azimuth_before;
  Phasor<Real> azimuth_after;

  KOKKOS_FORCEINLINE_FUNCTION Index first(int dimensions) const {
    const auto along = [&](int axis) { return node[axis] - 1 + (jump[axis] < 0 ? -1 : 0); };
    return {along(0), along(1), dimensions == 3 ? along(2) : 0};
  }
};

/// Stands for the faces and for the fading where a particle meets neither.
struct Unchanged {
  template <class Real>
  KOKKOS_FORCEINLINE_FUNCTION Four<Real> operator()(int /*axis*/, int /*node*/,
                                                    const Four<Real>& shape) const {
    return shape;
  }
  template <class Real>
  KOKKOS_FORCEINLINE_FUNCTION void operator()(int /*axis*/, int /*first*/,
                                              EsirkepovWeights<Real>& /*weights*/) const {}
};

/// Deposits J for a batch of particles, like FieldGather. `Points` is 3 for those that keep their
/// nearest node, and else 4.
template <class Real, Geometry Geom, int Points, int Batch>
class CurrentDeposit {
 public:
  static constexpr int dimensions = dimensions_of<Geom>;
  static constexpr int row_axis = dimensions - 1;
  static constexpr bool cylindrical = Geom == Geometry::azimuthal_modes;

  /// `scale` is StepData::amount, and `charge` counts in its unit.
  /// fade(axis, first point, passage) may weaken the shapes.
  template <class Faces, class Fade>
  KOKKOS_FORCEINLINE_FUNCTION void plan(int lane, const MeshView<Real>& current,
                                        const Segment<Real>& segment, Real charge,
                                        const Real (&scale)[3], const Faces& faces,
                                        const Fade& fade) {
    const Real amount[3] = {charge * scale[0], charge * scale[1], charge * scale[2]};
    const Index first = segment.first(dimensions);
    start_[lane] = current.template at<row_axis>(first);
    const auto weights = [&](int axis, const Four<Real>& before, const Four<Real>& after) {
      EsirkepovWeights<Real> result = EsirkepovWeights<Real>::template of<Points>(
          faces(axis, segment.node[axis], before),
          faces(axis, segment.node[axis] + segment.jump[axis], after), segment.jump[axis]);
      fade(axis, first[axis], result);
      return result;
    };
    const auto plain = [&](int axis) {
      return weights(axis, shape_factors(segment.before[axis]), shape_factors(segment.after[axis]));
    };
    ANECHOIC_UNROLL
    for (int axis = 0; axis < row_axis; ++axis)
      across_[axis].set(lane, plain(axis), twelfth, amount[axis]);
    const auto keep = [&](int n, const EsirkepovWeights<Real>& one) {
      along_[n].set(lane, one, 1, amount[row_axis]);
    };
    if constexpr (cylindrical) {
      const auto from = static_cast<Real>(segment.node[1]);
      const auto to = static_cast<Real>(segment.node[1] + segment.jump[1]);
      keep(0, weights(1, ring_shape_factors(from, segment.before[1]),
                      ring_shape_factors(to, segment.after[1])));
      keep(1, weights(1, mode_shape_factors(from, segment.before[1]),
                      mode_shape_factors(to, segment.after[1])));
      azimuths_.set(lane, {segment.azimuth_before.cos, segment.azimuth_before.sin,
                           segment.azimuth_after.cos, segment.azimuth_after.sin});
    } else {
      keep(0, plain(row_axis));
    }
    if constexpr (dimensions == 2) sideways_.set(lane, {segment.sideways, 1, 0, 0}, amount[2]);
  }

  KOKKOS_FORCEINLINE_FUNCTION void add(int lane, const MeshView<Real>& current, int modes) const {
    const int start = start_[lane];
    for_each_row(lane, modes, [&](int c, int x, int line, const Row<Real>& row) {
      add_row<Real>(current.row(start, x, line, c), row);
    });
  }

  /// Calls add_to(component, x, line, row), where x and line count from Segment::first().
  template <class Add>
  KOKKOS_FORCEINLINE_FUNCTION void for_each_row(int lane, [[maybe_unused]] int modes,
                                                const Add& add_to) const {
    if constexpr (dimensions == 3) {
      in_space(lane, add_to);
    } else {
      in_plane(lane, add_to);
      if constexpr (cylindrical) in_modes(lane, add_to, modes);
    }
  }

 private:
  static constexpr Real twelfth = Real(1) / 12;

  /// The EsirkepovWeights of a batch along one axis.
  struct Axis {
    Weights<Real, Points, Batch> mean;
    Weights<Real, Points, Batch> change;  ///< Across the rows, a twelfth of it.
    Weights<Real, Points - 1, Batch> flow;

    KOKKOS_FORCEINLINE_FUNCTION void set(int lane, const EsirkepovWeights<Real>& one,
                                         Real of_change, Real of_flow) {
      mean.set(lane, one.mean);
      change.set(lane, one.change, of_change);
      flow.set(lane, one.flow, of_flow);
    }
  };

  /// ⟨XY⟩ for one point of X.
  KOKKOS_FORCEINLINE_FUNCTION static Row<Real> product(const Axis& x, int n, int lane,
                                                       const Row<Real>& mean,
                                                       const Row<Real>& change) {
    return x.mean.at[n][lane] * mean + x.change.at[n][lane] * change;
  }

  template <class Add>
  KOKKOS_FORCEINLINE_FUNCTION void in_space(int lane, const Add& add_to) const {
    const Axis& x = across_[0];
    const Axis& y = across_[row_axis - 1];
    const Row<Real> mean = along_[0].mean(lane);
    const Row<Real> change = along_[0].change(lane);
    const Row<Real> flow = along_[0].flow(lane);
    const Row<Real> twelve_flows = Real(12) * flow;
    ANECHOIC_UNROLL
    for (int n = 0; n < Points; ++n) {
      const Row<Real> yz = product(y, n, lane, mean, change);
      const Row<Real> xz = product(x, n, lane, mean, change);
      ANECHOIC_UNROLL
      for (int m = 0; m < Points - 1; ++m) {
        add_to(0, m, n, x.flow.at[m][lane] * yz);
        add_to(1, n, m, y.flow.at[m][lane] * xz);
      }
      const Row<Real> of_mean = x.mean.at[n][lane] * flow;
      const Row<Real> of_change = x.change.at[n][lane] * twelve_flows;
      ANECHOIC_UNROLL
      for (int m = 0; m < Points; ++m) add_to(2, n, m, product(y, m, lane, of_mean, of_change));
    }
  }

  /// The current in 2D, and that of mode 0.
  template <class Add>
  KOKKOS_FORCEINLINE_FUNCTION void in_plane(int lane, const Add& add_to) const {
    const Axis& x = across_[0];
    const Axis& round = along_[cylindrical ? 1 : 0];
    const Row<Real> mean = sideways_.at[0][lane] * round.mean(lane);
    const Row<Real> change = sideways_.at[0][lane] * round.change(lane);
    ANECHOIC_UNROLL
    for (int n = 0; n < Points; ++n) {
      if (n < Points - 1) add_to(0, n, 0, x.flow.at[n][lane] * along_[0].mean(lane));
      add_to(1, n, 0, x.mean.at[n][lane] * along_[0].flow(lane));
      add_to(2, n, 0, product(x, n, lane, mean, change));
    }
  }

  // Mode m holds the charge times 2 exp(imθ), and ∂θ is −im.
  template <class Add>
  KOKKOS_FORCEINLINE_FUNCTION void in_modes(int lane, const Add& add_to, int modes) const {
    const Axis& x = across_[0];
    const Axis& r = along_[cylindrical ? 1 : 0];
    const Phasor<Real> first{azimuths_.at[0][lane], azimuths_.at[1][lane]};
    const Phasor<Real> last{azimuths_.at[2][lane], azimuths_.at[3][lane]};
    const auto on_plane = [&](int plane, Real mean, Real change, Real round) {
      const Row<Real> rz = mean * r.mean(lane) + (twelfth * change) * r.change(lane);
      const Row<Real> flows[2] = {mean * r.flow(lane), change * r.flow(lane)};
      const Row<Real> rounds[2] = {round * r.mean(lane), round * r.change(lane)};
      ANECHOIC_UNROLL
      for (int n = 0; n < Points; ++n) {
        if (n < Points - 1) add_to(0, n, plane, x.flow.at[n][lane] * rz);
        add_to(1, n, plane, product(x, n, lane, flows[0], flows[1]));
        add_to(2, n, plane, product(x, n, lane, rounds[0], rounds[1]));
      }
    };
    Phasor<Real> before = first;
    Phasor<Real> after = last;
    Real mode = 1;
    // Unrolled, it spills registers on gfx90a.
    ANECHOIC_KEEP_LOOP
    for (int plane = 1; plane < 2 * modes - 1; ++plane) {
      const Phasor<Real> change{2 * (after.cos - before.cos), 2 * (after.sin - before.sin)};
      const Real amount = plane < 3 ? sideways_.at[1][lane] : sideways_.at[1][lane] / mode;
      const bool real = plane % 2 == 1;
      on_plane(plane, real ? before.cos + after.cos : before.sin + after.sin,
               real ? change.cos : change.sin, amount * (real ? change.sin : -change.cos));
      if (real || plane == 2 * modes - 2) continue;
      before = before * first;
      after = after * last;
      mode += 1;
    }
  }

  Axis along_[cylindrical ? 2 : 1];  ///< With modes, for mode 0 and for the others.
  Axis across_[row_axis];
  Weights<Real, 2, Batch> sideways_;  ///< The third amount, times Segment::sideways and alone.
  Weights<Real, 4, Batch> azimuths_;
  int start_[Batch];
};

/// Deposits the charge whose change CurrentDeposit's current accounts for.
template <class Real, Geometry Geom>
KOKKOS_FORCEINLINE_FUNCTION void deposit_charge(const MeshView<Real>& density, const Index& node,
                                                const Offsets<Real>& offset,
                                                [[maybe_unused]] const Phasor<Real>& azimuth,
                                                [[maybe_unused]] int modes, Real charge,
                                                const FaceNodes& faces) {
  const auto plain = [&](int axis) { return faces(axis, node[axis], shape_factors(offset[axis])); };
  const int start = first_point<Geom>(density, node);
  const Four<Real> x = plain(0);
  const auto add_line = [&](int line, Real share, const Four<Real>& along) {
    const Row<Real> row = (charge * share) * Row<Real>{along[0], along[1], along[2], 0};
    ANECHOIC_UNROLL
    for (int n = 0; n < 3; ++n) add_row<Real>(density.row(start, n, line), x[n] * row);
  };
  if constexpr (Geom == Geometry::cartesian_3d) {
    ANECHOIC_UNROLL
    for (int n = 0; n < 3; ++n) add_line(n, plain(1)[n], plain(2));
  } else if constexpr (Geom == Geometry::cartesian_2d) {
    add_line(0, 1, plain(1));
  } else {
    add_line(0, 1, faces(1, node[1], ring_shape_factors(static_cast<Real>(node[1]), offset[1])));
    const Four<Real> r =
        faces(1, node[1], mode_shape_factors(static_cast<Real>(node[1]), offset[1]));
    Phasor<Real> phase = azimuth;
    for (int mode = 1; mode < modes; ++mode, phase = phase * azimuth) {
      add_line(2 * mode - 1, 2 * phase.cos, r);
      add_line(2 * mode, 2 * phase.sin, r);
    }
  }
}

}  // namespace anechoic::pic
