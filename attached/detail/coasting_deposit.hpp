// Esirkepov's current of a particle that coasts through the layers, for a spline of any order and
// the host's filter. With modes the third shape is 2 exp(imθ), and a shape that crosses the axis is
// folded back.
#pragma once

#include <anechoic/attached/particles.hpp>
#include <anechoic/core/kernels.hpp>
#include <anechoic/pml/oblique_exits.hpp>

namespace anechoic::attached::detail {

/// A particle's straight line. It is saved and sent as so many doubles.
struct Track {
  double id;
  double step;      ///< At which it was at `start`.
  double start[3];  ///< From the grid's first node, before any shift.
  double velocity[3];
  double charge;
};

/// Where the tracks are in one step.
struct TrackFrame {
  double step;
  double dt;
  double shifts;
  double cell_size[3];
  bool cylindrical;

  /// Cartesian, from the grid's first node.
  KOKKOS_INLINE_FUNCTION double position(const Track& track, int axis, double steps_on) const {
    return track.start[axis] + track.velocity[axis] * dt * (step + steps_on - track.step) -
           (axis == 0 ? shifts * cell_size[0] : 0);
  }
  /// Along an axis of the mesh.
  KOKKOS_INLINE_FUNCTION double in_cells(const Track& track, int axis, double steps_on) const {
    const double along = position(track, axis, steps_on);
    if (!cylindrical || axis == 0) return along / cell_size[axis];
    const double z = position(track, 2, steps_on);
    return std::sqrt(along * along + z * z) / cell_size[1];
  }
};

/// The nodes of an axis that the widest shape can touch in a step.
inline constexpr int track_points =
    ParticleShape::highest_order + 2 * ParticleShape::most_passes + 4;

/// A shape's values on the track_points nodes from some first one on.
template <class Real>
struct ShapeFactors {
  Real at[track_points];

  /// `x` counts in cells from that first node.
  KOKKOS_INLINE_FUNCTION ShapeFactors(double x, int order, int passes) : at{} {
    const double from = x - 0.5 * (order - 1);
    const int first = static_cast<int>(std::floor(from));
    const auto t = static_cast<Real>(from - first);
    Real* const w = at + first;
    w[0] = 1;
    for (int k = 1; k <= order; ++k) {
      for (int j = k; j >= 0; --j) {
        const Real lower = j > 0 ? (t + static_cast<Real>(k - j)) * w[j - 1] : 0;
        w[j] = (lower + (static_cast<Real>(1 + j) - t) * w[j]) / static_cast<Real>(k);
      }
    }
    for (int pass = 1; pass <= passes; ++pass) {
      Real behind = 0;
      for (int j = -pass; j <= order + pass; ++j) {
        const Real here = w[j];
        w[j] = (behind + 2 * here + (j < order + pass ? w[j + 1] : 0)) / 4;
        behind = here;
      }
    }
  }

  /// Adds what lies below the axis, at the place `axis`, to its mirror image.
  KOKKOS_INLINE_FUNCTION ShapeFactors folded(int axis, Real sign) const {
    ShapeFactors shape = *this;
    for (int j = 0; j < axis; ++j) {
      shape.at[2 * axis - j] += sign * at[j];
      shape.at[j] = 0;
    }
    return shape;
  }
};

/// A shape's part in the current, on the places from `begin` to below `end`.
template <class Real>
struct AxisWeights {
  Real mean[track_points];
  Real change[track_points];
  Real flow[track_points];  ///< What passes from each node to the next.
  int begin;
  int end;

  KOKKOS_INLINE_FUNCTION void set(const ShapeFactors<Real>& before,
                                  const ShapeFactors<Real>& after) {
    begin = track_points;
    end = 0;
    Real beyond = 0;
    for (int j = track_points - 1; j >= 0; --j) {
      mean[j] = (before.at[j] + after.at[j]) / 2;
      change[j] = after.at[j] - before.at[j];
      flow[j] = beyond;
      beyond += change[j];
      if (before.at[j] == 0 && after.at[j] == 0) continue;
      begin = j;
      if (end == 0) end = j + 1;
    }
  }

  /// For the third axis of a grid in 2D, or one plane of a mode.
  KOKKOS_INLINE_FUNCTION void set_single(double before, double after, double passed) {
    mean[0] = static_cast<Real>((before + after) / 2);
    change[0] = static_cast<Real>(after - before);
    flow[0] = static_cast<Real>(passed);
    begin = 0;
    end = 1;
  }
};

/// One slab's J, which K and M follow in memory.
template <class Real>
struct SlabCurrent {
  Box points;
  Vector<Real> current;
  std::ptrdiff_t vector_size;
};

/// A rank deposits on the points of its own slabs alone, so no ghosts have to be summed.
template <class Real>
struct DepositTracks {
  kernels::Span<Track> tracks;
  kernels::Span<SlabCurrent<Real>> slabs;
  int slab_count;
  TrackFrame frame;
  pml::ExitFaces<Real> faces;
  Box reached;   ///< The nodes near which a particle still touches a layer.
  Index period;  ///< 0 on an axis that is not periodic.
  int order;
  Index passes;
  int planes;
  Real axis_radius;  ///< In cells, of the ring that has the volume of the axis.
  double unit[3];  ///< The layers' J for a charge of 1 that passes a cell, or with modes a radian.

  using Exit = pml::Exit<Real, track_points>;

  KOKKOS_INLINE_FUNCTION void operator()(int n) const {
    const Track track = tracks[n];
    Index first{};
    Real velocity[3]{};
    double from[3]{};
    double to[3]{};
    for (int axis = 0; axis < faces.dimensions; ++axis) {
      from[axis] = frame.in_cells(track, axis, 0);
      to[axis] = frame.in_cells(track, axis, 1);
      if (period[axis] == 0 && !(reached.lo[axis] < from[axis] && from[axis] < reached.hi[axis]))
        return;
      velocity[axis] =
          static_cast<Real>((to[axis] - from[axis]) * frame.cell_size[axis] / frame.dt);
      first[axis] = static_cast<int>(std::floor(from[axis])) + 1 - track_points / 2;
    }
    const auto shape = [&](int axis, const double* x) {
      return ShapeFactors<Real>(x[axis] - first[axis], order, passes[axis]);
    };
    AxisWeights<Real> weights[3];
    for (int axis = 0; axis < faces.dimensions; ++axis)
      weights[axis].set(shape(axis, from), shape(axis, to));
    if (faces.dimensions == 2) weights[2].set_single(1, 1, track.velocity[2] * frame.dt);
    const Exit exit(faces, first, velocity);
    for (int plane = 0; plane < planes; ++plane) {
      if (frame.cylindrical) {
        const Real sign = (plane + 1) / 2 % 2 == 0 ? 1 : -1;
        weights[1].set(shape(1, from).folded(-first[1], sign),
                       shape(1, to).folded(-first[1], sign));
        set_azimuth(weights[2], track, plane);
        first[2] = plane;
      }
      for (int c = 0; c < 3; ++c)
        deposit(c, static_cast<Real>(track.charge * unit[c]), first, weights, exit);
    }
  }

  // ∂θ takes m times the imaginary part of a mode to its real one, and minus the reverse.
  KOKKOS_INLINE_FUNCTION void set_azimuth(AxisWeights<Real>& weights, const Track& track,
                                          int plane) const {
    const double y[2] = {frame.position(track, 1, 0), frame.position(track, 1, 1)};
    const double z[2] = {frame.position(track, 2, 0), frame.position(track, 2, 1)};
    if (plane == 0)
      return weights.set_single(1, 1,
                                std::atan2(y[0] * z[1] - z[0] * y[1], y[0] * y[1] + z[0] * z[1]));
    const int mode = (plane + 1) / 2;
    const double before = mode * std::atan2(z[0], y[0]);
    const double after = mode * std::atan2(z[1], y[1]);
    const double cosines[2] = {2 * std::cos(before), 2 * std::cos(after)};
    const double sines[2] = {2 * std::sin(before), 2 * std::sin(after)};
    if (plane % 2 == 1) {
      weights.set_single(cosines[0], cosines[1], (sines[1] - sines[0]) / mode);
    } else {
      weights.set_single(sines[0], sines[1], (cosines[0] - cosines[1]) / mode);
    }
  }

  KOKKOS_INLINE_FUNCTION void deposit(int c, Real amount, const Index& first,
                                      const AxisWeights<Real> (&weights)[3],
                                      const Exit& exit) const {
    int slab = 0;
    const auto add_source = [&](int /*axis*/, FieldKind kind, int a, const Index& p, Real value) {
      add(slab, kind == FieldKind::electric ? 1 : 2, a, p, value);
    };
    const int a = (c + 1) % 3;
    const int b = (c + 2) % 3;
    const int flows = weights[c].end - (c < faces.dimensions ? 1 : 0);
    Index i{};
    for (i[a] = weights[a].begin; i[a] < weights[a].end; ++i[a]) {
      for (i[b] = weights[b].begin; i[b] < weights[b].end; ++i[b]) {
        const Real across = amount * (weights[a].mean[i[a]] * weights[b].mean[i[b]] +
                                      weights[a].change[i[a]] * weights[b].change[i[b]] / 12);
        for (i[c] = weights[c].begin; i[c] < flows; ++i[c]) {
          const Index p{first[0] + i[0], first[1] + i[1], first[2] + i[2]};
          Real share = across * weights[c].flow[i[c]];
          if (frame.cylindrical && c == 2) share *= static_cast<Real>(p[1]);
          if (share == 0) continue;
          const Real more = exit.spread(c, p, share, add_source);
          add(slab, 0, c, p, share * exit.fading(c, p) + more);
        }
      }
    }
  }

  /// Adds to J, K or M, for a `vector` of 0, 1 or 2. `slab` is where the last point lay.
  KOKKOS_INLINE_FUNCTION void add(int& slab, int vector, int c, Index p, Real value) const {
    if (value == 0) return;
    for (int axis = 0; axis < 3; ++axis) {
      if (period[axis] > 0) p[axis] = (p[axis] % period[axis] + period[axis]) % period[axis];
    }
    for (int tried = 0; !slabs[slab].points.contains(p); slab = (slab + 1) % slab_count) {
      if (++tried == slab_count) return;
    }
    if (frame.cylindrical) {
      const bool on_half_radius = (c == 1) == (vector < 2);
      const Real radius = static_cast<Real>(p[1]) + (on_half_radius ? Real(0.5) : 0);
      value /= radius > 0 ? radius : axis_radius;
    }
    Array<Real> array = slabs[slab].current[c];
    array.offset += vector * slabs[slab].vector_size;
    Kokkos::atomic_add(&array(p), value);
  }
};

}  // namespace anechoic::attached::detail
