// What a GPU needs of a step, shown without one.
#include <sys/wait.h>
#include <unistd.h>
#include <anechoic/core/kernels.hpp>

#include <anechoic/am_modes/maxwell.hpp>
#include <anechoic/envelope/solver.hpp>
#include <anechoic/pml/maxwell.hpp>

#include "support/fields.hpp"

namespace anechoic::test {
namespace {

namespace tools = Kokkos::Tools::Experimental;

struct Events {
  std::vector<std::string> launches;
  std::vector<std::uint32_t> instances;
  int others = 0;  ///< Reductions, fences, allocations and copies.
};

Events events;

template <class Solver>
Events events_of_a_step(Solver solver) {
  const Execution execution;
  solver.set_sweep({0});
  events = {};
  tools::set_begin_parallel_for_callback(
      [](const char* label, std::uint32_t instance, std::uint64_t*) {
        events.launches.emplace_back(label);
        events.instances.push_back(instance);
      });
  tools::set_begin_parallel_reduce_callback(
      [](const char*, std::uint32_t, std::uint64_t*) { ++events.others; });
  tools::set_begin_fence_callback([](const char* name, std::uint32_t, std::uint64_t*) {
    // Kokkos fences on behalf of the callbacks themselves.
    if (std::string(name).find("Kokkos::Tools") == std::string::npos) ++events.others;
  });
  using Space = Kokkos::Tools::SpaceHandle;
  tools::set_allocate_data_callback(
      [](Space, const char*, const void*, std::uint64_t) { ++events.others; });
  tools::set_begin_deep_copy_callback([](Space, const char*, const void*, Space, const char*,
                                         const void*, std::uint64_t) { ++events.others; });
  solver.step(execution);
  tools::set_callbacks({});

  CHECK(events.others == 0);
  for (const std::string& label : events.launches) CHECK(label.rfind("anechoic::", 0) == 0);
  for (const std::uint32_t instance : events.instances)
    CHECK(instance == tools::device_id(execution));
  return events;
}

template <class Solver>
std::size_t launches(Solver solver) {
  return events_of_a_step(std::move(solver)).launches.size();
}

}  // namespace

TEST_CASE("A step is a few labelled launches, and nothing else", "[core]") {
  const auto profiles = on_all_faces<pml::Profile>(pml::Polynomial{});
  const Domain cube(centred_grid({6, 5, 4}, {1, 1, 1}), on_all_faces(layer(3)));
  const Domain square(centred_grid({6, 5, 0}, {1, 1, 1}), on_all_faces(layer(3)));
  const Domain modes(cylinder(6, 5, 1, 1, 4), around_axis(layer(3), layer(3)));
  const Domain rings(cylinder(6, 5, 1, 1, 1), around_axis(layer(3), layer(3)));
  CHECK(launches(pml::make_solver<double>(cube, 0.2, profiles)) == 2);
  CHECK(launches(pml::make_solver<float>(square, 0.2, profiles)) == 2);
  CHECK(launches(am_modes::make_solver<double>(modes, 0.2, profiles)) == 4);
  for (const Domain& domain : {cube, square, rings}) {
    CHECK(launches(envelope::Solver<double>(domain, 0.2,
                                            {profiles, envelope::Scheme::staggered, {}})) == 1);
  }
  CHECK(launches(pml::make_solver<double>(Domain(cube.grid(), on_all_faces(silver_muller)), 0.2,
                                          {})) == (detail::flat_launches ? 8 : 14));
}

namespace {

struct AppendDigit {
  static constexpr bool merges = true;
  Array<double> number;
  double digit;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(const Index& p) const {
    number(p) = number(p) * 2 + digit;
  }
};

}  // namespace

TEST_CASE("Merged kernels keep their order at every point", "[core]") {
  const Domain domain(centred_grid({6, 5, 4}, {1, 1, 1}), {});
  const Box& all = domain.global();
  std::mt19937 random(7);
  for (const int count : {1, 2, 9, 50}) {
    Field<double> field("digits", domain, {all});
    Values expected(all.volume());
    Schedule schedule(domain);
    schedule.begin_pass({});
    for (int n = 0; n < count; ++n) {
      Box box;
      for (int axis = 0; axis < 3; ++axis) {
        box.lo[axis] = static_cast<int>(random() % 4) - 1;
        box.hi[axis] = box.lo[axis] + static_cast<int>(random() % 6);
      }
      const auto digit = static_cast<double>(random() % 2 + 1);
      schedule.add("anechoic::test::digit", box, AppendDigit{field.array(), digit});
      for_each_point(intersection(box, all), [&](const Index& p) {
        double& value = packed_array(expected.data(), all)(p);
        value = value * 2 + digit;
      });
    }
    schedule.run(Execution{});
    CHECK(field.read(Execution{}, all) == expected);
  }
}

TEST_CASE("A reduction finds the one value that is not finite", "[core]") {
  const Domain domain(centred_grid({6, 5, 4}, {1, 1, 1}), {});
  Field<float> sound("sound", domain, {domain.global()});
  Field<float> faulty("faulty", domain, {domain.global()});
  const Box point{{5, 2, 3}, {6, 3, 4}};
  sound.write(Execution{}, point, {3e38});
  for (const double fault : {std::nan(""), -HUGE_VAL}) {
    faulty.write(Execution{}, point, {fault});
    CHECK(are_finite<float>(Execution{}, domain.grid(), {&sound, &faulty}) ==
          std::vector{true, false});
  }
}

TEST_CASE("Points are numbered rightly beyond 2^31", "[core]") {
  const Box box{{-10, -3, -5}, {3000, 1500, 1400}};
  REQUIRE(box.volume() > std::int64_t{1} << 32);
  const Array<char> array = packed_array<char>(nullptr, box);
  std::int64_t seen = 0;
  detail::for_each_flat_part(box, [&](const Box& part) {
    const detail::Flattening point(part, 2);
    for (const int number : {0, point.size() / 3, point.size() - 1}) {
      const Index p = point(number);
      CHECK(array.offset + p[0] * array.stride[0] + p[1] * array.stride[1] + p[2] == seen + number);
    }
    seen += point.size();
  });
  CHECK(seen == box.volume());
  const Domain flat(centred_grid({1, 40000, 40000}, {1, 1, 1}), {});
  CHECK_THROWS_WITH(Field<float>("wide", flat, {flat.global()}), mentions("2^30"));
}

#ifdef ANECHOIC_CHECKED

namespace {

template <class Fault>
bool dies(const Fault& fault) {
  const pid_t child = fork();
  if (child == 0) {
    close(STDOUT_FILENO);
    close(STDERR_FILENO);
    fault();
    _exit(0);
  }
  int status = 0;
  waitpid(child, &status, 0);
  return status != 0;
}

}  // namespace

TEST_CASE("The checked build catches planted faults", "[core][needs_checks]") {
  const Domain domain(centred_grid({1, 50, 0}, {1, 1, 1}), {});
  Field<double> field("planted", domain, {domain.global()});
  const Array<double> array = field.array();
  const auto run = [&](const Box& box, const auto& functor) {
    detail::launch(Execution{}, "planted", box, 1, functor);
  };

  // In order, this race would count to 49 and go unnoticed.
  const auto race = [=](const Index& p) { array(p) = array(p.moved(1, -1)) + 1; };
  run(domain.global().clipped(1, 1, 50), race);
  CHECK(field.read(Execution{}, field.owned()).back() != 49);

  CHECK_FALSE(dies([&] { run(domain.global().clipped(1, 1, 50), race); }));
  CHECK(dies([&] { run(domain.global(), race); }));
  CHECK(dies([&] { array({0, 3, 0}) = 1; }));
  CHECK(dies(
      [&] { [[maybe_unused]] const double read = *static_cast<volatile double*>(array.data); }));

  // The same for a host's own kernels, such as those of the particles.
  const kernels::Buffer<int> buffer("planted", 8);
  const auto fill = [span = kernels::span_of(buffer)](int n) { span[n] = n; };
  CHECK_FALSE(dies([&] { kernels::for_each(Execution{}, "planted", 8, fill); }));
  CHECK(dies([&] { kernels::for_each(Execution{}, "planted", 9, fill); }));
  CHECK(dies([&] { fill(0); }));
}

#else

TEST_CASE("The checked build catches planted faults", "[core][needs_checks]") {
  SKIP_UNLESS(false, "this build has no checks");
}

#endif

}  // namespace anechoic::test
