#include <anechoic/attached/setup.hpp>
#include <anechoic/core/view.hpp>

#include "hosts/mock_host.hpp"

namespace anechoic::test {

struct NumberPoints {
  FieldView<double> view;

  KOKKOS_FUNCTION void operator()(int i, int j, int k) const {
    view(i, j, k) = 100 * i + 10 * j + k;
  }
};

TEST_CASE("A field's View serves a host's own kernel", "[hosts]") {
  const attached::Setup setup = small_setup(GENERATE(all_geometries()), false);
  auto solver = any_solver({setup.grid, setup.faces}, setup.dt, setup.profiles);
  const Field<double>& field = solver.field(magnetic, 1);
  const Box box = setup.grid.box().clipped(0, 2, 5);
  const FieldView<double> view = view_of(field, box);
  Kokkos::parallel_for(Kokkos::MDRangePolicy<Kokkos::Rank<3>>(
                           {0, 0, 0}, {view.extent_int(0), view.extent_int(1), view.extent_int(2)}),
                       NumberPoints{view});
  Values expected;
  for_each_point(field.owned(), [&](const Index& p) {
    expected.push_back(box.contains(p) ? 100 * (p[0] - 2) + 10 * p[1] + p[2] : 0);
  });
  CHECK(field.read(Execution{}, field.owned()) == expected);
  CHECK(static_cast<std::int64_t>(view_of(field).size()) == field.owned().volume());
  CHECK_THROWS_AS(view_of(field, box.moved(0, 20)), std::out_of_range);
}

}  // namespace anechoic::test
