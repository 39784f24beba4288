// A plain Yee loop, with layers attached by the marked lines. It checks that a pulse leaves.
#include <Kokkos_Core.hpp>
#include <cmath>
#include <cstdio>
// anechoic {
#include <anechoic/attached/maxwell.hpp>
// }

namespace {

constexpr int cells = 32;
constexpr int pad = 1;  // The ghost before the first cell.
constexpr double dx = 0.5;
constexpr double dt = 0.25;

using Field = Kokkos::View<double*** [3]>;
using Cube = Kokkos::MDRangePolicy<Kokkos::Rank<3>>;

Cube physical_cells() { return {{pad, pad, pad}, {pad + cells, pad + cells, pad + cells}}; }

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

double energy_left() {
  const Field e("E", cells + 2 * pad, cells + 2 * pad, cells + 2 * pad);
  const Field b("B", cells + 2 * pad, cells + 2 * pad, cells + 2 * pad);
  // anechoic {
  namespace attached = anechoic::attached;
  const anechoic::Grid grid{anechoic::Geometry::cartesian_3d, {cells, cells, cells}, {dx, dx, dx}};
  const anechoic::Index first{-pad, -pad, -pad};
  attached::Maxwell<double> layers(
      {grid, dt, attached::all_round(grid, 10)},
      {{grid.box(), attached::components(e, first), attached::components(b, first)}});
  // }
  double most = 0;
  double energy = 0;
  for (int step = 0; step < 320; ++step) {
    Kokkos::parallel_for("B", physical_cells(), Yee{b, e, -dt, 1});
    // anechoic {
    layers.advance_b();
    // }
    Kokkos::parallel_for("E", physical_cells(), Yee{e, b, dt, -1});
    // anechoic {
    layers.advance_e();
    // }
    const double t = (step + 0.5) * dt - 24;
    Kokkos::parallel_for("J", 1, Antenna{e, std::sin(t) * std::exp(-t * t / 36)});
    Kokkos::parallel_reduce("energy", physical_cells(), Energy{e}, energy);
    most = std::fmax(most, energy);
  }
  return energy / most;
}

}  // namespace

int main(int argc, char** argv) {
  const Kokkos::ScopeGuard kokkos(argc, argv);
  const double left = energy_left();
  std::printf("%.1e of the energy is left\n", left);
  return left < 1e-10 ? 0 : 1;
}
