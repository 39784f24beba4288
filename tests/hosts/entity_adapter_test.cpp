#include <anechoic/apps/examples/hosts/entity_adapter.hpp>
#include <anechoic/apps/examples/hosts/entity_layout.hpp>

#include "hosts/mock_host.hpp"

namespace anechoic::test {

TEST_CASE("Entity's adapter takes the two halves of B in turn", "[hosts]") {
  const Grid grid = centred_grid({24, 24, 24}, {1, 1, 1});
  const example::EntityFields<Kokkos::LayoutRight> arrays(bare_box(grid, grid.box()));
  auto host = any_solver(bare_box(grid, grid.box()), 0.5, {}, arrays.host);
  example::EntityLayers<double> adapter;
  const auto apply = [&](bool e, bool b) {
    adapter.apply(arrays.em, e, b, [&] {
      return example::EntityMesh{grid.cells, grid.box(), 2, 1, 0.5, attached::all_round(grid, 2)};
    });
  };
  apply(true, true);
  auto native = any_solver({grid, attached::all_round(grid, 2)}, 0.5, adapter.layers().profiles());
  for (auto* solver : {&host, &native})
    fill(*solver, electric, 2, [](const Point& x) {
      return x[0] > -11 && x[0] < -8 && std::abs(x[1]) + std::abs(x[2]) < 5;
    });
  for (int step = 0; step < 10; ++step) {
    for (const Push push : {Push::first_half, Push::second_half}) {
      host.advance_b(Execution{}, push);
      apply(false, true);
    }
    host.advance_e(Execution{});
    apply(true, false);
  }
  native.step(Execution{}, 10);
  CHECK(distance(host.field(electric, 2).read(Execution{}, grid.box()),
                 native.field(electric, 2).read(Execution{}, grid.box())) < 1e-13);
}

}  // namespace anechoic::test
