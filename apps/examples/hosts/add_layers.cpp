// A plain Yee loop on arrays of its own, with Anechoic's layers added. It checks that a pulse
// leaves.
#include <cmath>
#include <cstdio>

#include "plain_yee.hpp"
// anechoic {
#include <anechoic/pml/maxwell.hpp>
#include <anechoic/pml/tuner.hpp>
// }

namespace {

using namespace example;
using example::Field;  // Anechoic has a Field too.

constexpr int layer = 10;
constexpr int pad = layer + 1;  // Before the first physical cell: the layer and one ghost.

// anechoic {
anechoic::Maxwell<double> make_layers(const Field& e, const Field& b) {
  using namespace anechoic;
  const Grid grid{Geometry::cartesian_3d, {cells, cells, cells}, {dx, dx, dx}};
  const pml::Layer shape{layer, dx, dt};
  const pml::Profile profile = pml::tune(pml::plane_exposure(shape, pml::Band{}.weighted_waves()));
  ByFace<Face> faces;
  ByFace<pml::Profile> profiles;
  HostFields<double> host{};
  host.depth = Depth::layers_only;
  const auto component = [](const Field& f, int c) {
    return host_array(Kokkos::subview(f, Kokkos::ALL, Kokkos::ALL, Kokkos::ALL, c),
                      {-pad, -pad, -pad});
  };
  for (int axis = 0; axis < 3; ++axis) {
    faces[axis].fill({Boundary::layer, layer});
    profiles[axis].fill(profile);
    host.e[axis] = component(e, axis);
    host.b[axis] = component(b, axis);
  }
  return pml::make_solver<double>(Domain(grid, faces), dt, profiles, host);
}
// }

double energy_left() {
  const Field e("E", cells + 2 * pad, cells + 2 * pad, cells + 2 * pad);
  const Field b("B", cells + 2 * pad, cells + 2 * pad, cells + 2 * pad);
  // anechoic {
  auto layers = make_layers(e, b);
  // }
  double most = 0;
  double energy = 0;
  for (int step = 0; step < 320; ++step) {
    Kokkos::parallel_for("B", physical_cells(pad), Yee{b, e, -dt, 1});
    // anechoic {
    layers.advance_b(anechoic::Execution{});
    // }
    Kokkos::parallel_for("E", physical_cells(pad), Yee{e, b, dt, -1});
    // anechoic {
    layers.advance_e(anechoic::Execution{});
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
