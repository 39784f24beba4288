#include <anechoic/am_modes/maxwell.hpp>
#include <anechoic/apps/examples/hosts/entity_layout.hpp>
#include <anechoic/apps/examples/hosts/smilei_layout.hpp>
#include <anechoic/apps/examples/hosts/warpx_layout.hpp>
#include <anechoic/core/window.hpp>
#include <anechoic/core/yee.hpp>
#include <anechoic/pml/maxwell.hpp>

#include "envelope/support.hpp"

namespace anechoic::test {
namespace {

const auto polynomials = on_all_faces<pml::Profile>(pml::Polynomial{4, 2, 2, 2, 0});

Domain mixed_domain(Geometry geometry) {
  if (geometry == Geometry::azimuthal_modes)
    return {cylinder(7, 5, 1, 1.2, 3), around_axis(layer(3), layer(4))};
  return {centred_grid({7, 5, geometry == Geometry::cartesian_3d ? 6 : 0}, {1, 1.2, 0.9}),
          {{{layer(3), silver_muller}, {periodic, periodic}, {layer(2), layer(4)}}}};
}

Maxwell<double> solver_on(const Domain& domain, const std::optional<HostFields<double>>& host) {
  return (domain.grid().cylindrical() ? am_modes::make_solver<double>
                                      : pml::make_solver<double>)(domain, 0.3, polynomials, host);
}

void add_source(Maxwell<double>& solver, double scale = 1) {
  add_current(
      solver, 1, [&](const Point& x) { return scale * std::cos(x[0] + 2 * x[1] + 3 * x[2]); },
      [](double t) { return std::sin(t); });
}

/// E and c B after 30 steps, with B in two halves, in a host's unit of E.
Values fields_after_steps(const Domain& domain, const std::optional<HostFields<double>>& host,
                          double unit = 1) {
  auto solver = solver_on(domain, host);
  add_source(solver, unit);
  for (int step = 0; step < 30; ++step) {
    solver.advance_b(Execution{}, Push::first_half);
    solver.advance_b(Execution{}, Push::second_half);
    solver.advance_e(Execution{});
  }
  Values all;
  for (const FieldKind kind : {electric, magnetic}) {
    const double scale = (kind == magnetic && host ? host->light_speed : 1) / unit;
    for (const double value : snapshot(solver, kind, domain.grid().box()))
      all.push_back(scale * value);
  }
  return all;
}

}  // namespace

TEST_CASE("Hosts' layouts give the native result", "[hosts]") {
  const Geometry geometry = GENERATE(all_geometries());
  const Domain domain = mixed_domain(geometry);
  const Values native = fields_after_steps(domain, {});
  REQUIRE(peak(native) > 0.1);
  CHECK(
      distance(fields_after_steps(domain, example::EntityFields<Kokkos::LayoutRight>(domain).host),
               native) == 0);
  CHECK(distance(fields_after_steps(domain, example::EntityFields<Kokkos::LayoutLeft>(domain).host),
                 native) == 0);
  // A table of planes takes another kernel, in which a GPU's compiler fuses other operations.
  CHECK(distance(fields_after_steps(domain, example::SmileiArrays(domain).maxwell()), native) <=
        (detail::on_device ? 1e-14 : 0));
  CHECK(distance(fields_after_steps(domain, example::WarpxFields(domain).host, 4e12), native) <
        1e-13);
}

TEST_CASE("A host finds its values where its own convention puts them", "[hosts]") {
  const Domain domain(centred_grid({4, 3, 0}, {1, 1, 1}), {});
  const Kokkos::View<double**, Kokkos::LayoutLeft> memory("Ex", 7, 5);
  Support support{domain.global(), true};
  support.stagger = only(0);
  Field<double>("Ex", domain, support, host_array(memory, {-1, -1, 0}, HalfIndex::below))
      .write(Execution{}, {{2, 1, 0}, {3, 2, 1}}, {5});
  CHECK(Kokkos::create_mirror_view_and_copy(Kokkos::HostSpace{}, memory)(1 + 3, 1 + 1) == 5);
  CHECK_THROWS_WITH(Field<double>("Ex", domain, support, host_array(memory, {-1, 0, 0})),
                    mentions("Ex holds the indices 0 to 4 along y, but -1 to 3 are expected"));
}

TEST_CASE("Layers alone, on two boxes of a host, equal the whole solver", "[hosts]") {
  const Domain domain(centred_grid({7, 5, 6}, {1, 1.2, 0.9}), on_all_faces(layer(3)));
  auto whole = solver_on(domain, {});
  add_source(whole);
  whole.step(Execution{}, 40);

  example::EntityFields<Kokkos::LayoutRight> arrays(domain);
  // The host's own solver, here one for a vacuum on the physical cells.
  auto interior = make_yee_solver<double>(
      Domain(domain.grid(), on_all_faces(periodic)).on_box(domain.interior()), 0.3, arrays.host);
  arrays.host.depth = Depth::layers_only;
  auto rear = solver_on(domain.on_box(domain.global().clipped(0, -3, 2)), arrays.host);
  auto front = solver_on(domain.on_box(domain.global().clipped(0, 2, 10)), arrays.host);
  for (auto* solver : {&interior, &rear, &front}) add_source(*solver);
  for (int step = 0; step < 40; ++step) {
    for (auto* solver : {&rear, &interior, &front}) solver->advance_b(Execution{});
    for (auto* solver : {&rear, &interior, &front}) solver->advance_e(Execution{});
  }
  const Box box = domain.grid().box();
  // A GPU's compiler fuses multiplications and additions, and differently in each kernel.
  CHECK(distance(interior.field(electric, 2).read(Execution{}, box),
                 whole.field(electric, 2).read(Execution{}, box)) <=
        (detail::on_device ? 1e-14 : 0));
  CHECK(front.auxiliary_state().size() == 12);
}

TEST_CASE("A window shifts the layers' state and leaves the host's arrays alone", "[hosts]") {
  const Domain domain(centred_grid({30, 4, 0}, {1, 1, 1}), on_all_faces(layer(3)), {},
                      Frame::moving);
  example::EntityFields<Kokkos::LayoutRight> arrays(domain);
  auto solver = solver_on(domain, arrays.host);
  add_source(solver);
  solver.step(Execution{}, 20);
  const State<double> state = solver.state();
  const Field<double>& side = **std::find_if(state.begin(), state.end(),
                                             [](auto* field) { return field->name() == "pml_Dy"; });
  const Box part = side.owned().clipped(0, 0, 20);
  const Values ahead = side.read(Execution{}, part.moved(0, 1));
  const Values e = snapshot(solver, electric, domain.grid().box());
  Schedule schedule(domain);
  Window<double>(domain, state).plan_shift(schedule, Execution{});
  schedule.run(Execution{});
  REQUIRE(peak(ahead) > 0);
  CHECK(side.read(Execution{}, part) == ahead);
  CHECK(snapshot(solver, electric, domain.grid().box()) == e);
}

TEST_CASE("Layers in Fortran's order follow a window past the end of their memory", "[hosts]") {
  const Domain domain(centred_grid({20, 4, 5}, {1, 1, 1}), on_all_faces(layer(3)), {},
                      Frame::moving);
  const auto state_after_shifts = [&](const HostFields<double>& host) {
    auto solver = solver_on(domain, host);
    add_source(solver);
    Schedule schedule(domain);
    Window<double> window(domain, solver.state());
    for (int shift = 0; shift < 30; ++shift) {
      solver.step(Execution{});
      window.plan_shift(schedule, Execution{});
      schedule.run(Execution{});
    }
    Values all;
    for (const Field<double>* field : solver.state()) {
      const Values values = field->read(Execution{}, field->owned());
      all.insert(all.end(), values.begin(), values.end());
    }
    return all;
  };
  const Values c_order =
      state_after_shifts(example::EntityFields<Kokkos::LayoutRight>(domain).host);
  REQUIRE(peak(c_order) > 0.1);
  CHECK(distance(state_after_shifts(example::EntityFields<Kokkos::LayoutLeft>(domain).host),
                 c_order) == 0);
}

TEST_CASE("The envelope runs in arrays of Fortran's order", "[hosts]") {
  const Grid grid = beam_grid(GENERATE(all_geometries()), 11, 3, 1, 2);
  const Domain domain(grid, beam_faces(grid, layer(3), layer(4)));
  const auto result = [&](const std::optional<envelope::HostEnvelope<double>>& host) {
    envelope::Solver<double> solver(domain, 0.5, {polynomials, Scheme::staggered, {}}, host);
    start_from_noise(solver, 17);
    solver.step(Execution{}, 21);
    return solver.current().im.read(Execution{}, solver.interior());
  };
  const example::EntityFields<Kokkos::LayoutLeft> arrays(domain);
  const auto& [e, b] = std::pair{arrays.host.e, arrays.host.b};
  const Values native = result({});
  CHECK(distance(result(envelope::HostEnvelope<double>{{{{e[0], e[1]}, {b[0], b[1]}}}}), native) <=
        (detail::on_device ? 1e-13 : 0));
}

TEST_CASE("The envelope runs in a host's interleaved arrays, whole or in its layers only",
          "[hosts]") {
  const Grid grid = beam_grid(GENERATE(all_geometries()), 7, 3, 1, 2);
  const Domain domain(grid, beam_faces(grid, layer(3), layer(4)));
  const envelope::Options options{polynomials, Scheme::staggered, {}};
  const auto result = [&](envelope::Solver<double>& solver) {
    return solver.current().im.read(Execution{}, solver.interior());
  };
  envelope::Solver<double> native(domain, 0.5, options);
  start_from_noise(native, 17);
  native.step(Execution{}, 21);

  example::SmileiArrays arrays(domain);
  envelope::HostEnvelope<double> host{{arrays.envelope_level(), arrays.envelope_level()}};
  host.depth = GENERATE(Depth::everything, Depth::layers_only);
  envelope::Solver<double> ours(domain, 0.5, options, host);
  start_from_noise(ours, 17);
  const bool layers_only = std::exchange(host.depth, Depth::everything) == Depth::layers_only;
  envelope::Solver<double> theirs(
      Domain(grid, beam_faces(grid, periodic, conductor)).on_box(ours.interior()), 0.5, {}, host);
  for (int step = 0; step < 21; ++step) {
    ours.step(Execution{});
    if (layers_only) theirs.step(Execution{});
  }
  CHECK(distance(result(ours), result(native)) == 0);
}

}  // namespace anechoic::test
