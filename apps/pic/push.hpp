// One particle's step: gather, Boris push, and Esirkepov's charge-conserving deposition, all with
// quadratic shapes.
#pragma once

#include <anechoic/apps/pic/fields.hpp>
#include <cmath>

namespace anechoic::pic {

struct Particle {
  double x[3];    ///< In cells from the first physical node.
  double u[3];    ///< γv, half a step behind x.
  double weight;  ///< The density that it gives one cell.
};

inline constexpr std::size_t reals_a_particle = sizeof(Particle) / sizeof(double);

/// One CPU thread is spared the atomic, which would take most of its time.
KOKKOS_FORCEINLINE_FUNCTION void accumulate(double& sum, double term) {
#ifdef KOKKOS_ENABLE_SERIAL
  if constexpr (std::is_same_v<Execution, Kokkos::Serial>) {
    sum += term;
    return;
  }
#endif
  Kokkos::atomic_add(&sum, term);
}

/// A particle's weights on `Points` points of an axis, and where those are stored.
template <int Points>
struct Shape {
  double weight[Points]{};
  int at[Points]{};

  /// `place` is in cells from the point `first`.
  KOKKOS_FORCEINLINE_FUNCTION void weigh(double place) {
    for (int n = 0; n < Points; ++n) {
      const double d = fabs(place - n);
      weight[n] = d < 0.5 ? 0.75 - d * d : (d < 1.5 ? 0.5 * (1.5 - d) * (1.5 - d) : 0);
    }
  }

  /// Centres it on the point nearest to x, and returns the first point.
  KOKKOS_FORCEINLINE_FUNCTION int centre(const MeshAccess& mesh, int axis, double x) {
    const int first = static_cast<int>(floor(x + 0.5)) - Points / 2;
    for (int n = 0; n < Points; ++n) at[n] = mesh.local(axis, first + n);
    weigh(x - first);
    return first;
  }
};

template <int Dimensions>
struct Push {
  Kokkos::View<Particle*> particles;
  MeshAccess fields;  ///< E, then B.
  MeshAccess current;
  double background[6];
  double cell_size[3];
  double dt;
  double charge;
  double mass;

  static constexpr int gather_depth = Dimensions == 3 ? 3 : 1;
  static constexpr int deposit_depth = Dimensions == 3 ? 5 : 1;

  KOKKOS_FORCEINLINE_FUNCTION void gather(const Particle& p, double (&f)[6]) const {
    Shape<3> shapes[3][2];
    shapes[2][0].weight[0] = shapes[2][1].weight[0] = 1;
    for (int axis = 0; axis < Dimensions; ++axis) {
      for (int half = 0; half < 2; ++half)
        shapes[axis][half].centre(fields, axis, p.x[axis] - 0.5 * half);
    }
    for (int c = 0; c < 6; ++c) {
      const auto along = [&](int axis) -> const Shape<3>& {
        return shapes[axis][(axis == c % 3) == (c < 3) ? 1 : 0];
      };
      f[c] = background[c];
      for (int i = 0; i < 3; ++i) {
        for (int j = 0; j < 3; ++j) {
          for (int k = 0; k < gather_depth; ++k) {
            f[c] += along(0).weight[i] * along(1).weight[j] * along(2).weight[k] *
                    fields.values(along(0).at[i], c, along(1).at[j], along(2).at[k]);
          }
        }
      }
    }
  }

  KOKKOS_FORCEINLINE_FUNCTION static double gamma(const double (&u)[3]) {
    return sqrt(1 + u[0] * u[0] + u[1] * u[1] + u[2] * u[2]);
  }

  KOKKOS_FORCEINLINE_FUNCTION void boris(double (&u)[3], const double (&f)[6]) const {
    const double kick = charge * dt / (2 * mass);
    for (int c = 0; c < 3; ++c) u[c] += kick * f[c];
    const double turn = kick / gamma(u);
    const double t[3] = {turn * f[3], turn * f[4], turn * f[5]};
    const double s = 2 / (1 + t[0] * t[0] + t[1] * t[1] + t[2] * t[2]);
    double halfway[3];
    for (int c = 0; c < 3; ++c)
      halfway[c] = u[c] + u[(c + 1) % 3] * t[(c + 2) % 3] - u[(c + 2) % 3] * t[(c + 1) % 3];
    for (int c = 0; c < 3; ++c) {
      u[c] += s * (halfway[(c + 1) % 3] * t[(c + 2) % 3] - halfway[(c + 2) % 3] * t[(c + 1) % 3]) +
              kick * f[c];
    }
  }

  /// The current along axis A that carries the shape from `before` to `after`.
  template <int A>
  KOKKOS_FORCEINLINE_FUNCTION void deposit(const Shape<5> (&before)[3], const Shape<5> (&after)[3],
                                           double amount, double velocity) const {
    constexpr int b = (A + 1) % 3;
    constexpr int c = (A + 2) % 3;
    const double cell_a_step = cell_size[A] / dt;
    for (int m = 0; m < (b == 2 ? deposit_depth : 5); ++m) {
      for (int n = 0; n < (c == 2 ? deposit_depth : 5); ++n) {
        const double across =
            (before[b].weight[m] * (2 * before[c].weight[n] + after[c].weight[n]) +
             after[b].weight[m] * (2 * after[c].weight[n] + before[c].weight[n])) *
            (1.0 / 6);
        if (across == 0) continue;
        Index at{};
        at[b] = before[b].at[m];
        at[c] = before[c].at[n];
        double flow = A < Dimensions ? 0 : velocity;
        for (int l = 0; l < (A < Dimensions ? 4 : 1); ++l) {
          flow += (before[A].weight[l] - after[A].weight[l]) * cell_a_step;
          // The outer two edges carry current only if the shape moves across them.
          if (A < Dimensions && l % 3 == 0 && after[A].weight[l == 0 ? 0 : 4] == 0) continue;
          at[A] = before[A].at[l];
          accumulate(current.values(at[0], A, at[1], at[2]), amount * across * flow);
        }
      }
    }
  }

  KOKKOS_FUNCTION void operator()(std::size_t number) const {
    Particle p = particles(number);
    double f[6];
    gather(p, f);
    boris(p.u, f);
    const double inverse_gamma = 1 / gamma(p.u);
    // After fields that are no longer finite, the run stops at its next check.
    if (!(inverse_gamma > 0)) return;

    Shape<5> before[3];
    Shape<5> after[3];
    before[2].weight[0] = after[2].weight[0] = 1;
    for (int axis = 0; axis < Dimensions; ++axis) {
      const int first = before[axis].centre(current, axis, p.x[axis]);
      p.x[axis] += p.u[axis] * inverse_gamma * dt / cell_size[axis];
      after[axis].weigh(p.x[axis] - first);
    }
    deposit<0>(before, after, charge * p.weight, 0);
    deposit<1>(before, after, charge * p.weight, 0);
    deposit<2>(before, after, charge * p.weight, p.u[2] * inverse_gamma);
    particles(number) = p;
  }
};

struct DepositCharge {
  Kokkos::View<Particle*> particles;
  MeshAccess density;
  int dimensions;
  double charge;

  KOKKOS_FUNCTION void operator()(std::size_t number) const {
    const Particle& p = particles(number);
    Shape<3> s[3];
    s[2].weight[0] = 1;
    for (int axis = 0; axis < dimensions; ++axis) s[axis].centre(density, axis, p.x[axis]);
    for (int n = 0; n < 27; ++n) {
      const double share = s[0].weight[n / 9] * s[1].weight[n / 3 % 3] * s[2].weight[n % 3];
      if (share == 0) continue;
      accumulate(density.values(s[0].at[n / 9], 0, s[1].at[n / 3 % 3], s[2].at[n % 3]),
                 charge * p.weight * share);
    }
  }
};

}  // namespace anechoic::pic
