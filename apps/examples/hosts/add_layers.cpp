// A plain Yee loop on arrays of its own, with Anechoic's layers added. It checks that a pulse
// leaves.
#include <Kokkos_Core.hpp>
#include <cmath>
#include <cstdio>
// anechoic {
#include <anechoic/pml/maxwell.hpp>
#include <anechoic/pml/tuner.hpp>
// }

namespace {

constexpr int cells = 32;
constexpr int layer = 10;
constexpr int pad = layer + 1;  // Before the first physical cell: the layer and one ghost.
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
    Kokkos::parallel_for("B", physical_cells(), Yee{b, e, -dt, 1});
    // anechoic {
    layers.advance_b(anechoic::Execution{});
    // }
    Kokkos::parallel_for("E", physical_cells(), Yee{e, b, dt, -1});
    // anechoic {
    layers.advance_e(anechoic::Execution{});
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
