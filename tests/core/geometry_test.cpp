#include <anechoic/core/field.hpp>

#include "support/fields.hpp"

namespace anechoic::test {
namespace {

int draw(std::mt19937& random, int least, int most) {
  return std::uniform_int_distribution<int>(least, most)(random);
}

Box random_box(std::mt19937& random) {
  Box box;
  for (int axis = 0; axis < 3; ++axis)
    box = box.spanning(axis, draw(random, -4, 2), draw(random, 0, 5));
  return box;
}

}  // namespace

TEST_CASE("A difference covers each remaining point once", "[core]") {
  std::mt19937 random(1);
  for (int trial = 0; trial < 300; ++trial) {
    const Box box = random_box(random);
    const Box hole = random_box(random);
    const auto parts = difference(box, hole);
    int wrong = 0;
    for_each_point({{-5, -5, -5}, {6, 6, 6}}, [&](const Index& p) {
      const auto covers =
          std::count_if(parts.begin(), parts.end(), [&](const Box& b) { return b.contains(p); });
      wrong += covers != (box.contains(p) && !hole.contains(p) ? 1 : 0) ? 1 : 0;
    });
    REQUIRE(wrong == 0);
  }
}

TEST_CASE("Ranks tile the domain and agree on their neighbours", "[core]") {
  std::mt19937 random(2);
  for (int count = 1; count <= 24; ++count) {
    const Grid grid =
        centred_grid({draw(random, 24, 40), draw(random, 1, 9), draw(random, 0, 9)}, {1, 1, 1});
    const ByFace<Face> faces{
        {{layer(3), silver_muller}, {periodic, periodic}, {conductor, layer(2)}}};
    const Index ranks = arrange_ranks(Domain(grid, faces), count);
    REQUIRE(Box{{}, ranks}.volume() == count);
    std::int64_t covered = 0;
    for (int rank = 0; rank < count; ++rank) {
      const Domain domain(grid, faces, {ranks, rank, nullptr});
      covered += domain.owned().volume();
      for (int axis = 0; axis < 3; ++axis) {
        if (domain.neighbour(axis, high) == Domain::no_neighbour) continue;
        const Domain next(grid, faces, {ranks, domain.neighbour(axis, high), nullptr});
        CHECK(next.neighbour(axis, low) == rank);
        CHECK((next.owned().lo[axis] - domain.owned().hi[axis]) % domain.global().extent(axis) ==
              0);
      }
    }
    CHECK(covered == Domain(grid, faces).global().volume());
  }
}

TEST_CASE("A domain refuses faces and cuts that cannot work", "[core]") {
  const Grid grid = centred_grid({4, 4, 0}, {1, 1, 1});
  CHECK_THROWS_WITH(Domain(grid, {{{periodic, conductor}}}), mentions("both sides"));
  CHECK_THROWS_WITH(Domain(grid, on_all_faces(layer(0))), mentions("at least one cell"));
  CHECK_THROWS_WITH(arrange_ranks(Domain(grid, {}), 7), mentions("7 ranks"));
}

TEST_CASE("A folded field stores its layers and nothing else", "[core]") {
  const Domain domain(centred_grid({7, 5, 6}, {1, 1, 1}),
                      {{{layer(1), layer(2)}, {layer(3), layer(4)}, {conductor, layer(5)}}});
  Field<double> field("edges", domain,
                      {domain.global(), false, only(0) | only(1), domain.interior()});
  CHECK(field.owned().volume() == 3 * 7 * 11);
  std::int64_t covered = 0;
  for (const auto& piece : detail::pieces(field, domain.global())) covered += piece.box.volume();
  CHECK(covered == field.owned().volume());
  CHECK_THROWS_AS(field.read(Execution{}, domain.global()), std::out_of_range);
}

}  // namespace anechoic::test
