#include <anechoic/apps/examples/hosts/smilei_layout.hpp>
#include <anechoic/attached/envelope.hpp>
#include <anechoic/envelope/ponderomotive.hpp>
#include <anechoic/perf/probes.hpp>
#include <list>

#include "hosts/mock_host.hpp"

namespace anechoic::test {

TEST_CASE("An envelope's attached layers give the native field, on any boxes", "[hosts][ranks]") {
  const Geometry geometry = GENERATE(all_geometries());
  const Axes cut = GENERATE(0, all_axes);
  const bool moving = GENERATE(false, true);
  CAPTURE(geometry, cut, moving);
  const Grid grid = beam_grid(geometry, 7, geometry == Geometry::azimuthal_modes ? 6 : 3, 1, 2);
  attached::Setup setup{grid, 0.5, attached::all_round(grid, 3)};
  setup.moving = moving;
  setup.arrays_on_host = !detail::on_device && cut == 0;
  setup.ranks = mpi::Communicator().ranks();
  setup.profiles = on_all_faces<pml::Profile>(pml::Polynomial{4, 2, 2, 2, 0.2});
  const Domain domain(grid, setup.faces, {}, moving ? Frame::moving : Frame::fixed);
  envelope::Solver<double> native(domain, setup.dt, {setup.profiles, Scheme::staggered, 0.2});

  std::list<example::SmileiArrays> memory;
  std::list<envelope::Solver<double>> solvers;
  std::vector<attached::EnvelopeBox<double>> boxes;
  std::vector<SpreadField> fields(5, SpreadField(domain));
  for (const Box& box : own_boxes(grid, cut)) {
    // Without a conductor on a low face, whose nodes would be left out.
    const Domain bare = bare_box(grid, box);
    auto& arrays = memory.emplace_back(bare);
    const envelope::HostEnvelope<double> host{{arrays.envelope_level(), arrays.envelope_level()},
                                              arrays.envelope_level()[0]};
    boxes.push_back({box, host.levels, host.susceptibility});
    auto& solver =
        solvers.emplace_back(bare, setup.dt, envelope::Options{{}, Scheme::staggered, 0.2}, host);
    for (int n = 0; n < 4; ++n) fields[n].add(box, solver.state()[n]->array());
    fields[4].add(box, solver.susceptibility().array());
  }
  for (int n = 0; n < 4; ++n) fill_scattered(*native.state()[n], fields[n], grid.closed_box(0), n);
  Field<double> chi("chi", domain, {domain.global()});
  const auto density = [](const Index& p) { return 0.1 + 0.1 * scatter(p, 7); };
  Values values;
  for_each_point(grid.closed_box(0), [&](const Index& p) { values.push_back(density(p)); });
  chi.write(Execution{}, grid.closed_box(0), values);
  fields[4].write(grid.closed_box(0), density);
  envelope::set_susceptibility(Execution{}, native, chi.array());
  native.start(Execution{});

  std::optional<Window<double>> window;
  if (moving) window.emplace(domain, native.state());
  attached::Envelope<double> layers(setup, boxes, 0.2);
  const auto exchange = [&](int shift) {
    for (int n = 0; n < 4; ++n) fields[n].exchange(shift);
  };
  for (int step = 0; step < 14; ++step) {
    native.step(Execution{});
    for (auto& solver : solvers) solver.step(Execution{});
    const perf::Events events = perf::count_events([&] { layers.advance(); });
    if (step == 2 && !moving && cut != 0 && detail::flat_launches &&
        mpi::Communicator().size() == 1)
      CHECK(std::array{events.launches, events.synchronisations, events.allocations} ==
            std::array{3.0, 0.0, 0.0});
    exchange(0);
    if (moving && step % 3 == 1) {
      shift_once(*window, domain);
      exchange(1);
      layers.shift();
      exchange(0);
    }
    if (step == 9) layers.set_boxes(boxes);
    if (step != 6) continue;
    const Values saved = layers.save();
    layers = attached::Envelope<double>(setup, boxes, 0.2);
    layers.restore(saved);
  }
  const Values expected = native.current().im.read(Execution{}, grid.box());
  REQUIRE(peak(expected) > 0.05);
  CHECK(distance(fields[1].gather(), expected) < 1e-13);
}

TEST_CASE("An envelope's attached layers tune themselves", "[hosts][long]") {
  const Grid grid =
      beam_grid(GENERATE(Geometry::cartesian_2d, Geometry::azimuthal_modes), 120, 24, 1, 2);
  const Grid wider = beam_grid(grid.geometry, 520, 124, 1, 2);
  const Domain bare = bare_box(grid, grid.box());
  example::SmileiArrays arrays(bare);
  const envelope::HostEnvelope<double> host{{arrays.envelope_level(), arrays.envelope_level()}};
  envelope::Solver<double> small(bare, 0.8, {}, host);
  envelope::Solver<double> wide({wider, beam_faces(wider, conductor, conductor)}, 0.8);
  for (auto* solver : {&small, &wide}) {
    start_from(*solver, [](const Point& x, double t) {
      return std::exp(-std::pow((x[0] - t) / 15, 2) - std::pow(x[1] / 8, 2));
    });
  }
  attached::Envelope<double> layers({grid, 0.8, attached::all_round(grid, 10)},
                                    {{grid.box(), host.levels}});
  const Box in_wide = grid.box().moved(0, 200).moved(1, grid.cylindrical() ? 0 : 100);
  double largest = 0;
  for (int step = 0; step < 240; ++step) {
    wide.step(Execution{});
    small.step(Execution{});
    layers.advance();
    largest = std::max(largest, distance(small.current().re.read(Execution{}, grid.box()),
                                         wide.current().re.read(Execution{}, in_wide)));
  }
  CHECK(largest < 1e-4);
}

}  // namespace anechoic::test
