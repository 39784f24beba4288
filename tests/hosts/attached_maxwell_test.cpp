#include <anechoic/apps/examples/hosts/entity_layout.hpp>
#include <anechoic/apps/examples/hosts/smilei_layout.hpp>
#include <anechoic/apps/examples/hosts/warpx_layout.hpp>
#include <anechoic/attached/maxwell.hpp>
#include <anechoic/perf/probes.hpp>
#include <any>
#include <list>

#include "hosts/mock_host.hpp"

namespace anechoic::test {
namespace {

enum class Layout { entity_cpu, entity_gpu, smilei, warpx };

/// A host with a vacuum solver on each box, beside the native solver. Both start from the same
/// rough fields.
class MaxwellTwins {
 public:
  MaxwellTwins(const attached::Setup& given, Layout layout, Axes cut)
      : setup(given),
        domain(setup.grid, setup.faces, {}, setup.moving ? Frame::moving : Frame::fixed),
        native(any_solver(domain, setup.dt, setup.profiles)),
        fields_(6, SpreadField(domain)) {
    for (const Box& box : own_boxes(setup.grid, cut)) {
      const Domain bare = bare_box(setup.grid, box);
      const HostFields<double> host = allocate(layout, bare);
      boxes.push_back({box, host.e, host.b});
      auto& solver = solvers_.emplace_back(any_solver(bare, setup.dt, {}, host));
      for (int n = 0; n < 6; ++n) fields_[n].add(box, solver.field(kind_of(n), n % 3).array());
    }
    if (layout == Layout::warpx) options.b.unit.fill(Units::light_speed);
    if (layout == Layout::entity_cpu) options.b.background[0] = setup.grid.cylindrical() ? 0 : 2;
    for (int n = 0; n < 6; ++n) {
      fill_scattered(native.field(kind_of(n), n % 3), fields_[n],
                     setup.grid.closed_box(setup.grid.stagger(kind_of(n), n % 3)), n,
                     reading_of(n).unit[n % 3], reading_of(n).background[n % 3]);
      fields_[n].exchange();
    }
  }

  void attach() {
    layers.emplace(setup, boxes, options);
    if (setup.moving && !window_) window_.emplace(domain, native.state());
  }

  void step(bool halves) {
    for (const Push push :
         halves ? std::vector{Push::first_half, Push::second_half} : std::vector{Push::whole}) {
      native.advance_b(Execution{}, push);
      for (auto& solver : solvers_) solver.advance_b(Execution{}, push);
      for (int n = 3; n < 6; ++n) fields_[n].exchange();
      layers->advance_b(Execution{}, push);
    }
    native.advance_e(Execution{});
    for (auto& solver : solvers_) solver.advance_e(Execution{});
    layers->advance_e();
    for (int n = 0; n < 3; ++n) fields_[n].exchange();
  }

  void shift() {
    shift_once(*window_, domain);
    for (const SpreadField& field : fields_) field.exchange(1);
    layers->shift();
    for (const SpreadField& field : fields_) field.exchange();
  }

  double error() {
    double largest = 0;
    double size = 0;
    for (int n = 0; n < 6; ++n) {
      Values ours = fields_[n].gather();
      for (double& value : ours)
        value = reading_of(n).unit[n % 3] * (value - reading_of(n).background[n % 3]);
      const Values theirs = native.field(kind_of(n), n % 3).read(Execution{}, setup.grid.box());
      largest = std::max(largest, distance(ours, theirs));
      size = std::max(size, peak(theirs));
    }
    REQUIRE(size > 0.05);
    return largest / size;
  }

  attached::Setup setup;
  Domain domain;
  Maxwell<double> native;
  std::vector<attached::MaxwellBox<double>> boxes;
  attached::MaxwellOptions options;
  std::optional<attached::Maxwell<double>> layers;

 private:
  static FieldKind kind_of(int field) { return field < 3 ? electric : magnetic; }
  const attached::Reading& reading_of(int field) const { return field < 3 ? options.e : options.b; }

  template <class Arrays>
  Arrays& keep(const Domain& box) {
    return memory_.emplace_back().emplace<Arrays>(box);
  }

  HostFields<double> allocate(Layout layout, const Domain& box) {
    if (layout == Layout::smilei) return keep<example::SmileiArrays>(box).maxwell();
    if (layout == Layout::warpx) return keep<example::WarpxFields>(box).host;
    if (layout == Layout::entity_gpu)
      return keep<example::EntityFields<Kokkos::LayoutLeft>>(box).host;
    return keep<example::EntityFields<Kokkos::LayoutRight>>(box).host;
  }

  std::list<std::any> memory_;
  std::list<Maxwell<double>> solvers_;
  std::vector<SpreadField> fields_;
  std::optional<Window<double>> window_;
};

/// What the layers alone do in their second step.
perf::Events events_of_layers(Geometry geometry, bool halves, Axes cut) {
  MaxwellTwins twins(small_setup(geometry, false), Layout::entity_gpu, cut);
  twins.attach();
  twins.step(halves);
  return perf::count_events([&] {
    if (halves) twins.layers->advance_b(Execution{}, Push::first_half);
    twins.layers->advance_b(Execution{}, halves ? Push::second_half : Push::whole);
    twins.layers->advance_e();
  });
}

double uneven_plasma(const Index& p, Stagger /*stagger*/) {
  return 0.3 + 0.2 * std::sin(p[0] + p[1]);
}

/// The native solver's J: that of particles in the layers, and the host's on the high faces.
struct FadedCurrent {
  Array<double> current;
  pml::Fading<double> fading;
  Stagger stagger;

  KOKKOS_FUNCTION void operator()(const Index& p) const {
    const double velocity[3] = {0.9, -0.3, 0.2};
    current(p) *= fading(p, stagger, velocity);
  }
};

/// What an embedded host deposits for a share on each point of the layers, with shapes of 4 points.
struct ObliqueShares {
  Vector<double> whole;
  Vector<double> sources[3];
  pml::ExitFaces<double> faces;
  double velocity[3];

  KOKKOS_FUNCTION void operator()(const Index& p) const {
    const Index first{p[0] - 1, p[1] - 2, faces.dimensions == 3 ? p[2] - 1 : 0};
    const pml::Exit<double, 4> exit(faces, first, velocity);
    const auto add = [&](int /*axis*/, FieldKind kind, int c, const Index& at, double value) {
      Kokkos::atomic_add(&sources[kind == FieldKind::electric ? 1 : 2][c](at), value);
    };
    for (int c = 0; c < 3; ++c) {
      const Stagger stagger = c < faces.dimensions ? only(c) : 0;
      sources[0][c](p) =
          whole[c](p) * faces.fading(p, stagger, velocity) + exit.spread(c, p, whole[c](p), add);
    }
  }
};

}  // namespace

TEST_CASE("Attached layers give the native fields, in any layout and on any boxes",
          "[hosts][ranks]") {
  const Geometry geometry = GENERATE(all_geometries());
  const Layout layout =
      GENERATE(Layout::entity_cpu, Layout::entity_gpu, Layout::smilei, Layout::warpx);
  const Axes cut = GENERATE(0, all_axes);
  const bool moving = GENERATE(false, true);
  CAPTURE(geometry, layout, cut, moving);
  attached::Setup setup = small_setup(geometry, moving, layout == Layout::smilei && !moving);
  setup.arrays_on_host = !detail::on_device && layout == Layout::smilei;
  if (layout == Layout::entity_gpu)
    setup.profiles = on_all_faces<pml::Profile>(pml::Polynomial{4, 2, 2, 2, 0.1});
  MaxwellTwins twins(setup, layout, cut);
  twins.attach();
  for (int step = 0; step < 12; ++step) {
    twins.step(step % 2 == 0);
    if (moving && step % 4 == 1) twins.shift();
    if (step != 6) continue;
    const Values saved = twins.layers->save();
    twins.attach();
    twins.layers->restore(saved);
  }
  CHECK(twins.error() < 1e-13);
}

TEST_CASE("Attached layers follow a window past the end of their memory", "[hosts][ranks]") {
  MaxwellTwins twins(small_setup(Geometry::cartesian_2d, true), Layout::entity_gpu, all_axes);
  twins.options.plasma = uneven_plasma;
  const auto plasma =
      std::make_shared<pml::Plasma<double>>(twins.domain, 0.3, twins.setup.profiles);
  plasma->set_density(Execution{}, uneven_plasma);
  twins.native.add(plasma);
  twins.options.currents = true;
  std::vector<Field<double>> current;
  current.reserve(3);
  for (int c = 0; c < 3; ++c)
    current.emplace_back("J", twins.domain, Support{twins.domain.global()});
  current[2].write(Execution{}, {{7, 1, 0}, {8, 2, 1}}, {1});
  twins.native.add(std::make_shared<pml::LeavingCharges<double>>(
      twins.domain, 0.3, twins.setup.profiles,
      Vector<double>{{current[0].array(), current[1].array(), current[2].array()}}));
  twins.attach();
  for (int step = 0; step < 60; ++step) {
    for (int n = 0; n < static_cast<int>(twins.boxes.size()); ++n) {
      if (twins.boxes[n].cells.contains({6, 1, 0}))
        twins.layers->deposit({{2, {7, 1, 0}, 1, {}}}, n);
    }
    twins.step(false);
    if (step % 2 == 0) twins.shift();
  }
  CHECK(twins.error() < 1e-13);
}

TEST_CASE("Attached layers take a plasma, and the current of leaving particles", "[hosts][ranks]") {
  const Geometry geometry = GENERATE(all_geometries());
  const bool wraps = GENERATE(false, true);
  CAPTURE(geometry, wraps);
  MaxwellTwins twins(small_setup(geometry, false, wraps), Layout::entity_gpu, all_axes);
  const Domain& domain = twins.domain;
  const Grid& grid = domain.grid();
  twins.options.plasma = uneven_plasma;
  twins.options.currents = true;
  twins.options.j.unit = {2, 2, 2};
  const auto plasma = std::make_shared<pml::Plasma<double>>(domain, 0.3, twins.setup.profiles);
  plasma->set_density(Execution{}, uneven_plasma);
  twins.native.add(plasma);

  std::list<example::EntityFields<Kokkos::LayoutLeft>> of_host;
  std::vector<SpreadField> spread(3, SpreadField(domain));
  for (auto& box : twins.boxes) {
    const Domain bare = bare_box(grid, box.cells);
    box.current = of_host.emplace_back(bare).host.e;
    for (int c = 0; c < 3; ++c)
      spread[c].add(box.cells,
                    Field<double>("J", bare, {bare.global(), true}, (*box.current)[c]).array());
  }
  std::vector<Field<double>> current;
  std::vector<std::vector<attached::Share<double>>> shares(twins.boxes.size());
  for (int c = 0; c < 3; ++c) {
    const Box closed = grid.closed_box(grid.stagger(electric, c));
    spread[c].write(closed, [&](const Index& p) { return scatter(p, c) / 2; });
    Values values;
    for_each_point(domain.global(), [&](const Index& p) {
      values.push_back(domain.interior().contains(p) ? 0 : scatter(p, c));
      // The particle is two cells from its point, and often in another box.
      Index cell = p;
      Index point = p;
      for (int axis = 0; axis < grid.dimensions(); ++axis) {
        const bool round = domain.face(axis, low).boundary == Boundary::periodic;
        if (round && p[axis] + 2 >= grid.cells[axis]) point[axis] -= grid.cells[axis];
        const bool inside = p[axis] >= 0 && p[axis] < grid.cells[axis];
        cell[axis] = std::clamp(point[axis] + (inside ? 2 : 0), 0, grid.cells[axis] - 1);
      }
      for (std::size_t n = 0; n < shares.size(); ++n) {
        if (!closed.contains(p) && twins.boxes[n].cells.contains(cell))
          shares[n].push_back({c, point, scatter(p, c) / 2, {0.9, -0.3, 0.2}});
      }
    });
    current.emplace_back("J", domain, Support{domain.global()})
        .write(Execution{}, domain.global(), values);
  }
  const auto leaving = std::make_shared<pml::LeavingCharges<double>>(
      domain, 0.3, twins.setup.profiles,
      Vector<double>{{current[0].array(), current[1].array(), current[2].array()}});
  twins.native.add(leaving);
  for (int c = 0; c < 3; ++c) {
    detail::launch(Execution{}, "test", domain.global(), 2,
                   FadedCurrent{current[c].array(), leaving->fading(), grid.stagger(electric, c)});
  }
  twins.attach();
  for (int step = 0; step < 8; ++step) {
    for (int n = 0; n < static_cast<int>(shares.size()); ++n) twins.layers->deposit(shares[n], n);
    twins.step(step % 2 == 0);
  }
  CHECK(twins.error() < 1e-13);
}

TEST_CASE("Attached layers take oblique exits as embedded ones do", "[hosts][ranks]") {
  const Geometry geometry = GENERATE(all_geometries());
  const bool moving = GENERATE(false, true);
  CAPTURE(geometry, moving);
  MaxwellTwins twins(small_setup(geometry, moving, false), Layout::warpx, all_axes);
  const Domain& domain = twins.domain;
  const Grid& grid = domain.grid();
  twins.options.oblique_exits = true;
  CHECK_THROWS_WITH(twins.attach(), mentions("with currents"));
  twins.options.currents = true;

  std::vector<Field<double>> fields;
  Support everywhere{domain.global()};
  everywhere.frame = Frame::fixed;
  fields.reserve(12);
  for (int n = 0; n < 12; ++n) fields.emplace_back("J", domain, everywhere);
  const auto vector = [&](int n) {
    return Vector<double>{{fields[n].array(), fields[n + 1].array(), fields[n + 2].array()}};
  };
  std::vector<std::vector<attached::Share<double>>> shares(twins.boxes.size());
  for (int c = 0; c < 3; ++c) {
    Values values;
    for_each_point(domain.global(), [&](const Index& p) {
      values.push_back(domain.interior().contains(p) ? 0 : scatter(p, c));
      Index cell = p;
      for (int axis = 0; axis < grid.dimensions(); ++axis)
        cell[axis] = std::clamp(p[axis], 0, grid.cells[axis] - 1);
      for (std::size_t n = 0; n < shares.size(); ++n) {
        if (twins.boxes[n].cells.contains(cell))
          shares[n].push_back({c, p, values.back(), {-0.7, 0.5, 0.2}});
      }
    });
    fields[c].write(Execution{}, domain.global(), values);
  }
  const auto leaving =
      std::make_shared<pml::LeavingCharges<double>>(domain, 0.3, twins.setup.profiles, vector(3));
  twins.native.add(leaving);
  using Exits = pml::ObliqueExits<double>;
  twins.native.add(std::make_shared<Exits>(
      domain, 0.3, twins.setup.profiles,
      std::vector{Exits::Sources{"all", domain.global(), vector(6), vector(9)}}));
  detail::launch(Execution{}, "test", domain.global(), 2,
                 ObliqueShares{vector(0),
                               {vector(3), vector(6), vector(9)},
                               pml::exit_faces(domain, 0.3, leaving->fading()),
                               {-0.7, 0.5, 0.2}});
  CHECK(peak(fields[11].read(Execution{}, domain.global())) > 0.01);
  twins.attach();
  for (int step = 0; step < 8; ++step) {
    for (int n = 0; n < static_cast<int>(shares.size()); ++n) twins.layers->deposit(shares[n], n);
    twins.step(step % 2 == 0);
    if (moving && step % 3 == 1) twins.shift();
    if (step != 4) continue;
    const std::vector<double> saved = twins.layers->save();
    twins.attach();
    twins.layers->restore(saved);
  }
  CHECK(twins.error() < 1e-13);
}

TEST_CASE("Attached layers allocate nothing in a step", "[hosts]") {
  const Geometry geometry = GENERATE(all_geometries());
  const bool halves = GENERATE(false, true);
  CHECK(events_of_layers(geometry, halves, GENERATE(0, all_axes)).allocations == 0);
}

TEST_CASE("Attached layers add few launches to a step, and do not wait",
          "[hosts][needs_device_shape]") {
  SKIP_UNLESS(detail::flat_launches, "a CPU neither merges kernels nor minds waiting");
  const Geometry geometry = GENERATE(all_geometries());
  const bool halves = GENERATE(false, true);
  const perf::Events events = events_of_layers(geometry, halves, GENERATE(0, all_axes));
  CHECK(events.launches == (halves ? 3 : 2) * (geometry == Geometry::azimuthal_modes ? 3 : 2));
  CHECK(events.synchronisations == 0);
}

TEST_CASE("Attached layers tune themselves, in any unit of length", "[hosts][long]") {
  const double unit = GENERATE(1.0, 1e-7);
  const Grid grid = GENERATE_COPY(centred_grid({48, 48, 0}, {0.4 * unit, 0.4 * unit, 1}),
                                  cylinder(48, 24, 0.4 * unit, 0.4 * unit, 2));
  Grid wider = grid;
  for (int axis = 0; axis < 2; ++axis) {
    const bool radial = grid.cylindrical() && axis == 1;
    wider.cells[axis] += radial ? 90 : 180;
    wider.origin[axis] -= radial ? 0 : 90 * 0.4 * unit;
  }
  const double dt = 0.2 * unit;
  auto wide = any_solver(Domain(wider, beam_faces(wider, conductor, conductor)), dt, {});
  const example::EntityFields<Kokkos::LayoutRight> arrays(bare_box(grid, grid.box()));
  auto small = any_solver(bare_box(grid, grid.box()), dt, {}, arrays.host);
  attached::Maxwell<double> layers({grid, dt, attached::all_round(grid, 10)},
                                   {{grid.box(), arrays.host.e, arrays.host.b}});
  for (auto* solver : {&small, &wide}) {
    add_current(
        *solver, 0,
        [&](const Point& x) { return std::exp(-(x[0] * x[0] + x[1] * x[1]) / unit / unit); },
        [=](double t) { return pulse(t / unit); });
  }
  CHECK(echo(small, wide, 380, [&](int steps) {
          for (int n = 0; n < steps; ++n) {
            small.advance_b(Execution{});
            layers.advance_b();
            small.advance_e(Execution{});
            layers.advance_e();
          }
        }) < 1e-4);
}

TEST_CASE("Attached layers name what is wrong", "[hosts]") {
  MaxwellTwins twins(small_setup(Geometry::cartesian_2d, false), Layout::entity_gpu, only(0));
  twins.attach();
  CHECK_THROWS_WITH(twins.layers->shift(), mentions("set up as moving"));
  CHECK_THROWS_WITH(twins.layers->deposits(), mentions("set up with currents"));
  CHECK_THROWS_WITH(twins.layers->set_plasma(uneven_plasma), mentions("without a plasma"));
  Values saved = twins.layers->save();
  saved.pop_back();
  CHECK_THROWS_WITH(twins.layers->restore(saved), mentions("cut off"));
  CHECK_THROWS_WITH(twins.layers->restore({3, 0}), mentions("later release"));
  SECTION("pushes out of order") {
    twins.layers->advance_e();
    CHECK_THROWS_WITH(twins.layers->advance_e(), mentions("after E comes B"));
    CHECK_THROWS_WITH(twins.layers->advance_b({}, Push::second_half), mentions("after E comes B"));
    twins.layers->advance_b({}, Push::first_half);
    CHECK_THROWS_WITH(twins.layers->advance_e(), mentions("comes the second"));
    twins.layers->advance_b({}, Push::second_half);
    CHECK_THROWS_WITH(twins.layers->advance_b(), mentions("comes E"));
  }
  SECTION("rows that overlap") {
    --twins.boxes[0].e[1].stride[1];
    CHECK_THROWS_WITH(twins.attach(), mentions("Ey share memory"));
  }
  SECTION("an array that begins within another") {
    twins.boxes[0].b[0].data = twins.boxes[0].e[0].data + 5;
    CHECK_THROWS_WITH(twins.attach(), mentions("Ex and Bx share memory"));
  }
  SECTION("one array for the polarisation that a host lacks, which is no mistake") {
    twins.boxes[0].b[0] = twins.boxes[0].b[1] = twins.boxes[0].e[2];
    CHECK_NOTHROW(twins.attach());
  }
  SECTION("a plasma too dense for the step") {
    twins.options.plasma = attached::uniform_plasma(38);
    CHECK_THROWS_WITH(twins.attach(), mentions("stable only up to 37.6"));
  }
  SECTION("particles without their current") {
    CHECK_THROWS_WITH(twins.layers->add_leaving({}), mentions("order of their shape"));
    twins.options.shape.order = 1;
    CHECK_THROWS_WITH(twins.attach(), mentions("need the host's J"));
  }
  SECTION("a box that is missing") {
    twins.boxes.pop_back();
    CHECK_THROWS_WITH(twins.attach(), mentions("cover each face with a layer once"));
  }
  SECTION("a box with its ghosts") {
    twins.boxes[0].cells.lo[0] = -1;
    CHECK_THROWS_WITH(twins.attach(), mentions("box 0 of rank 0 is empty or leaves the grid"));
  }
  SECTION("an array without its ghost") {
    twins.boxes[1].b[2].first[1] = 0;
    CHECK_THROWS_WITH(twins.attach(), mentions("Bz holds the indices 0 to"));
  }
  SECTION("a range of density that is upside down") {
    twins.options.plasma = uneven_plasma;
    twins.options.plasma_conditions.density = {0.5, 0.1};
    CHECK_THROWS_WITH(twins.attach(), mentions("between 0 and its highest"));
  }
  SECTION("a window that goes backwards") {
    twins.options.plasma = uneven_plasma;
    twins.options.plasma_conditions.window_velocity = -1;
    CHECK_THROWS_WITH(twins.attach(), mentions("velocity must not be negative"));
  }
  SECTION("a step that is too long") {
    twins.setup.dt = 1;
    CHECK_THROWS_WITH(twins.attach(), mentions("at most the limit"));
  }
}

}  // namespace anechoic::test
