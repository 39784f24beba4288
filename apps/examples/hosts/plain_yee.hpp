// The kernels of a plain Yee code, which knows nothing of Anechoic.
#pragma once

#include <Kokkos_Core.hpp>

namespace example {

constexpr int cells = 32;
constexpr double dx = 0.5;
constexpr double dt = 0.25;

using Field = Kokkos::View<double*** [3]>;
using Cube = Kokkos::MDRangePolicy<Kokkos::Rank<3>>;

/// `pad` points lie before the first physical cell.
inline Cube physical_cells(int pad) {
  return {{pad, pad, pad}, {pad + cells, pad + cells, pad + cells}};
}

/// f += step curl g, with differences forwards for B (s = 1) or backwards for E (s = −1).
struct Yee {
  Field f;
  Field g;
  double step;
  int s;

  KOKKOS_FUNCTION void operator()(int i, int j, int k) const {
    const double w = s * step / dx;
    f(i, j, k, 0) += w * (g(i, j + s, k, 2) - g(i, j, k, 2) - g(i, j, k + s, 1) + g(i, j, k, 1));
    f(i, j, k, 1) += w * (g(i, j, k + s, 0) - g(i, j, k, 0) - g(i + s, j, k, 2) + g(i, j, k, 2));
    f(i, j, k, 2) += w * (g(i + s, j, k, 1) - g(i, j, k, 1) - g(i, j + s, k, 0) + g(i, j, k, 0));
  }
};

struct Antenna {
  Field e;
  int pad;
  double current;

  KOKKOS_FUNCTION void operator()(int /*only*/) const {
    e(pad + 12, pad + 16, pad + 19, 2) -= dt * current;
  }
};

struct Energy {
  Field e;

  KOKKOS_FUNCTION void operator()(int i, int j, int k, double& sum) const {
    for (int c = 0; c < 3; ++c) sum += e(i, j, k, c) * e(i, j, k, c);
  }
};

}  // namespace example
