#include <anechoic/apps/pic/kernels/shape_factors.hpp>
#include <anechoic/apps/pic/loading/lattice_loader.hpp>
#include <anechoic/apps/pic/storage/bins.hpp>
#include <random>

#include "support/fields.hpp"

namespace anechoic::test {

TEST_CASE("Radial shapes keep their charge, and change smoothly from node to node", "[apps]") {
  std::mt19937 random(4);
  for (const auto shape : {pic::ring_shape_factors<double>, pic::mode_shape_factors<double>}) {
    for (int node = 0; node < 6; ++node) {
      const pic::Four<double> any =
          shape(node, std::uniform_real_distribution(node == 0 ? 0 : -0.5, 0.5)(random));
      CHECK(any[0] + any[1] + any[2] == Approx(1));
      CHECK(std::min({any[0], any[1], any[2]}) >= 0);
      constexpr double step = 1e-4;
      for (int point = 0; point < 2; ++point) {
        const double between = shape(node, 0.5)[point + 1];
        CHECK(shape(node + 1, -0.5)[point] == Approx(between));
        CHECK(shape(node, 0.5 - step)[point + 1] + shape(node + 1, step - 0.5)[point] ==
              Approx(2 * between).margin(10 * step * step));
      }
    }
  }
}

TEST_CASE("A position is as precise after any travel of the window", "[apps]") {
  const std::int64_t shift = GENERATE(1'000'000, 5'000'000'000);
  const Domain domain(Grid{Geometry::cartesian_2d, {8, 1, 1}}, {}, {}, Frame::moving);
  pic::SpeciesSettings settings;
  settings.density = settings.momentum[0] = settings.momentum[1] = settings.momentum[2] =
      app::Formula(1);
  settings.per_cell = {3, 1, 1};
  const pic::Context context{domain, {domain.grid()}, mpi::Communicator(), {}, 0.5};
  const std::vector<pic::Particle> plane = pic::LatticeLoader(settings, 0, context).plane(7, shift);
  REQUIRE(plane.size() == 3);
  const pic::PositionMap positions(domain, shift + 2);
  for (int n = 0; n < 3; ++n) {
    pic::Particle single = plane[n];
    single.offset[0] = static_cast<float>(single.offset[0]);
    CHECK(std::abs(positions.in_cells(single, 0) - (5 + (n + 0.5) / 3)) < 1e-7);
    CHECK(std::abs(positions.position(single, 0) - static_cast<double>(shift) -
                   (7 + (n + 0.5) / 3)) < 1e-6);
  }
}

TEST_CASE("A species' attributes keep the order of a checkpoint's rows", "[apps]") {
  pic::Particle p{{}, {5, 6, 7}, {8, 9}, {2, 3, 4}, 1, 0};
  p[pic::slot_of("charge")] = 10;
  pic::SpeciesSettings ions;
  ions.ionisable.emplace();
  const auto row = [&](Geometry geometry, const pic::SpeciesSettings& species) {
    std::vector<double> values;
    for (const int slot : pic::slots_held(geometry, species)) values.push_back(p[slot]);
    return values;
  };
  CHECK(row(Geometry::cartesian_2d, {}) == std::vector<double>{1, 2, 3, 4, 5, 6});
  CHECK(row(Geometry::cartesian_3d, ions) == std::vector<double>{1, 2, 3, 4, 5, 6, 7, 10});
  CHECK(row(Geometry::azimuthal_modes, ions) == std::vector<double>{1, 2, 3, 4, 5, 6, 8, 9, 10});
}

TEST_CASE("The tasks of a round cover every bin once, and lie too far apart to meet",
          "[apps][needs_cpu_shape]") {
  SKIP_UNLESS(!kernels::device_shape, "only a CPU has rounds of tasks");
  std::mt19937 random(7);
  const auto between = [&](int least, int most) {
    return std::uniform_int_distribution(least, most)(random);
  };
  int shared_rounds = 0;
  for (int trial = 0; trial < 20; ++trial) {
    const Grid grid{Geometry::cartesian_2d, {between(1, 130), between(1, 130), 1}};
    const Domain domain(grid, {{{periodic, periodic}, {periodic, periodic}}});
    constexpr double dt = 0.5;
    const int reach = static_cast<int>(pic::steps_between_sorts(grid, dt) * dt) + 2;
    std::vector<int> taken(grid.box().volume());
    for (const std::vector<pic::Task>& tasks : pic::plan_rounds(domain, dt, between(2, 9))) {
      shared_rounds += tasks.size() > 1 ? 1 : 0;
      std::vector<const pic::Task*> toucher(taken.size());
      bool met = false;
      for (const pic::Task& task : tasks) {
        for (const auto& [first, last] : task) {
          for (int bin = first; bin < last; ++bin) {
            ++taken.at(bin);
            for (const Index& by : {Index{-reach, -reach, 0},
                                    {-reach, reach, 0},
                                    {reach, -reach, 0},
                                    {reach, reach, 0},
                                    {}}) {
              const auto wrapped = [&](int axis, int index) {
                return (index + by[axis] + reach * grid.cells[axis]) % grid.cells[axis];
              };
              const pic::Task*& owner = toucher.at(wrapped(0, bin / grid.cells[1]) * grid.cells[1] +
                                                   wrapped(1, bin % grid.cells[1]));
              met = met || (owner != nullptr && owner != &task);
              owner = &task;
            }
          }
        }
      }
      CHECK_FALSE(met);
    }
    CHECK(taken == std::vector(taken.size(), 1));
  }
  CHECK(shared_rounds > 10);
}

TEST_CASE("A partition takes cuts of its own", "[apps]") {
  const Grid grid{Geometry::cartesian_2d, {20, 4, 1}};
  const auto owned = [&](const std::vector<int>& cuts) {
    return Domain(grid, {}, {{3, 1, 1}, 1, nullptr, {cuts}}).owned();
  };
  CHECK(owned({2, 17}) == Box{{2, 0, 0}, {17, 4, 1}});
  for (const std::vector<int>& bad : {std::vector{2}, {5, 5}, {0, 5}, {5, 20}})
    CHECK_THROWS_AS(owned(bad), std::invalid_argument);
}

}  // namespace anechoic::test
