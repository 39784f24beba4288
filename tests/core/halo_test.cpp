#include <anechoic/core/kernels.hpp>

#include "support/fields.hpp"

namespace anechoic::test {

TEST_CASE("A halo of any depth copies or adds the periodic images, corners included", "[core]") {
  std::mt19937 random(11);
  const auto up_to = [&](int most) { return std::uniform_int_distribution(1, most)(random); };
  for (int trial = 0; trial < 30; ++trial) {
    const Index cells{up_to(6), up_to(6), up_to(6)};
    const Domain domain(centred_grid(cells, {1, 1, 1}), on_all_faces(periodic));
    const Width depth(up_to(3), up_to(2), up_to(2));
    const bool adds = trial % 2 == 1;
    Box stored = domain.owned();
    for (int axis = 0; axis < 3; ++axis) stored = stored.grown(axis, depth[axis]);
    const auto image = [&](Index p) {
      for (int axis = 0; axis < 3; ++axis) p[axis] = (p[axis] + 3 * cells[axis]) % cells[axis];
      return p;
    };

    Values before;
    for_each_point(stored, [&](const Index&) { before.push_back(up_to(1000)); });
    const Field<double> field("f", domain, {domain.global(), depth});
    detail::write_array(Execution{}, field.array(), stored, 2, before);
    Schedule schedule(domain);
    const kernels::Halo<double> halo(domain, {depth, depth, true}, {{&field}},
                                     adds ? kernels::HaloMode::add : kernels::HaloMode::copy);
    halo.begin_pass(schedule);
    schedule.run(Execution{});

    Values expected(before.size());
    const auto was = packed_array(before.data(), stored);
    const auto is = packed_array(expected.data(), stored);
    for_each_point(stored,
                   [&](const Index& p) { adds ? is(image(p)) += was(p) : is(p) = was(image(p)); });
    const Box checked = adds ? domain.owned() : stored;
    Values wanted;
    for_each_point(checked, [&](const Index& p) { wanted.push_back(is(p)); });
    CHECK(kernels::read_array(Execution{}, field.array(), checked, 2) == wanted);
  }
}

}  // namespace anechoic::test
