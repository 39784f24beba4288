// A plain Yee loop, with layers attached by the marked lines. It checks that a pulse leaves.
#include <cmath>
#include <cstdio>

#include "plain_yee.hpp"
// anechoic {
#include <anechoic/attached/maxwell.hpp>
// }

namespace {

using namespace example;

constexpr int pad = 1;  // The ghost before the first cell.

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
    Kokkos::parallel_for("B", physical_cells(pad), Yee{b, e, -dt, 1});
    // anechoic {
    layers.advance_b();
    // }
    Kokkos::parallel_for("E", physical_cells(pad), Yee{e, b, dt, -1});
    // anechoic {
    layers.advance_e();
    // }
    const double t = (step + 0.5) * dt - 24;
    Kokkos::parallel_for("J", 1, Antenna{e, pad, std::sin(t) * std::exp(-t * t / 36)});
    Kokkos::parallel_reduce("energy", physical_cells(pad), Energy{e}, energy);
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
