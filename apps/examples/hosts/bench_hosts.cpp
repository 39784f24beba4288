// What layers cost a host that pushes B and E one call each, for each way of keeping its arrays.
// Usage: bench_hosts [CELLS [LAYER_CELLS]]
#include <algorithm>
#include <anechoic/apps/examples/hosts/entity_layout.hpp>
#include <anechoic/apps/examples/hosts/smilei_layout.hpp>
#include <anechoic/apps/examples/hosts/warpx_layout.hpp>
#include <anechoic/attached/maxwell.hpp>
#include <anechoic/core/yee.hpp>
#include <anechoic/pml/maxwell.hpp>
#include <cstdio>
#include <exception>
#include <functional>
#include <string>

namespace {

using namespace anechoic;

constexpr double dx = 0.25;
constexpr double dt = 0.125;

double median(std::vector<double> values) {
  std::sort(values.begin(), values.end());
  return values[values.size() / 2];
}

double seconds_of(const std::function<void()>& call) {
  Kokkos::fence();
  const Kokkos::Timer timer;
  call();
  Kokkos::fence();
  return timer.seconds();
}

/// The median of what a step returns.
double typical(const std::function<double()>& step) {
  std::vector<double> timings(21);
  std::generate(timings.begin(), timings.end(), step);
  return median(timings);
}

double seconds_a_step(Maxwell<double> solver) {
  return typical([&] {
    return seconds_of([&] {
      solver.advance_b(Execution{});
      solver.advance_e(Execution{});
    });
  });
}

/// Of attached layers alone. The host's pushes between the calls take the cache, as a real one's
/// do.
double seconds_attached(const Domain& bare, const ByFace<Face>& faces,
                        const HostFields<double>& host) {
  Maxwell<double> pushes = make_yee_solver<double>(bare, dt, host);
  attached::Maxwell<double> layers({bare.grid(), dt, faces}, {{bare.owned(), host.e, host.b}});
  return typical([&] {
    pushes.advance_b(Execution{});
    const double of_b = seconds_of([&] { layers.advance_b(); });
    pushes.advance_e(Execution{});
    return of_b + seconds_of([&] { layers.advance_e(); });
  });
}

class Comparison {
 public:
  Comparison(int cells, int layer_cells)
      : grid_{Geometry::cartesian_3d, {cells, cells, cells}, {dx, dx, dx}},
        faces_(attached::all_round(grid_, layer_cells)),
        bare_(grid_, {}),
        layered_(grid_, faces_) {
    for (auto& sides : profiles_) sides.fill(pml::Polynomial{});
    const double whole = seconds_a_step(pml::make_solver<double>(layered_, dt, profiles_));
    native_layers_ = whole - seconds_a_step(make_yee_solver<double>(bare_, dt));
    std::printf("%-22s%18s%14s%14s\n", "arrays", "solver (Mcell/s)", "layers (ms)", "over native");
    print("native", whole, native_layers_);
  }

  /// `fields` gives the description of an Arrays' memory.
  template <class Arrays, class Fields>
  void add(const char* name, const Fields& fields) const {
    Arrays wide(layered_);
    const double whole =
        seconds_a_step(pml::make_solver<double>(layered_, dt, profiles_, fields(wide)));
    Arrays own(bare_);
    print(name, whole, seconds_attached(bare_, faces_, fields(own)));
  }

 private:
  void print(const char* name, double whole, double layers) const {
    std::printf("%-22s%18.1f%14.2f%14.2f\n", name,
                static_cast<double>(grid_.box().volume()) / whole / 1e6, 1e3 * layers,
                layers / native_layers_);
  }

  Grid grid_;
  ByFace<Face> faces_;
  Domain bare_;
  Domain layered_;
  ByFace<pml::Profile> profiles_;
  double native_layers_;
};

}  // namespace

int main(int argc, char** argv) try {
  const Kokkos::ScopeGuard kokkos(argc, argv);
  const Comparison comparison(argc > 1 ? std::stoi(argv[1]) : 192,
                              argc > 2 ? std::stoi(argv[2]) : 10);
  const auto member = [](const auto& arrays) { return arrays.host; };
  comparison.add<example::SmileiArrays>("Smilei", [](auto& arrays) { return arrays.maxwell(); });
  comparison.add<example::WarpxFields>("WarpX", member);
  comparison.add<example::EntityFields<Kokkos::LayoutLeft>>("Entity, as on a GPU", member);
  comparison.add<example::EntityFields<Kokkos::LayoutRight>>("Entity, as on a CPU", member);
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "error: %s\nUsage: bench_hosts [CELLS [LAYER_CELLS]]\n", error.what());
  return 2;
}
