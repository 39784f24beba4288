// Attached layers with a host's own stencil, with injection, in windows and on changing boxes.
#include "hosts/boxed_twins.hpp"

namespace anechoic::test {

TEST_CASE("Attached layers inject as the native solver does, with each stencil", "[hosts][ranks]") {
  const Geometry geometry = GENERATE(all_geometries());
  const Stencil stencil = stencil_number(GENERATE(range(0, 5)));
  const bool cylindrical = geometry == Geometry::azimuthal_modes;
  if (cylindrical && stencil.kind() > Stencil::ndfx) return;
  if (on_several_ranks() && stencil.kind() != (cylindrical ? Stencil::ndfx : Stencil::lehe)) return;
  CAPTURE(geometry, stencil.name());
  BoxedTwins twins(roomy_setup(geometry, stencil), all_axes);
  const Grid& grid = twins.setup.grid;
  const auto formula = [](const vectors::Point& x, double t) {
    return vectors::ComplexVector{std::sin(x[1] + t), std::cos(x[0] - t), x[2] + x[1] * t / 9};
  };
  twins.options.incident = {
      attached::incident_laser(twins.setup, {6, 20, 3, 1, 2, grid.origin, {0, 1, {0, 0.5}}}),
      {1, high, attached::incident_formula(grid, formula, formula, 0, 0, 2)}};
  const auto injection =
      std::make_shared<pml::Injection<double>>(twins.domain, 0.3, twins.setup.profiles);
  for (const auto& [axis, side, wave] : twins.options.incident)
    injection->add_wave(axis, side, wave);
  twins.native.add(injection);
  twins.attach();
  for (int step = 0; step < 10; ++step) {
    injection->prepare(Execution{}, step * 0.3);
    twins.push_b(step % 2 == 0 ? Push::whole : Push::first_half);
    if (step % 2 == 1) twins.push_b(Push::second_half);
    twins.push_e();
    if (step == 3) twins.cut_anew(only(1), true);
    if (step == 6) twins.cut_anew(only(0), false);
  }
  CHECK(twins.error() < 1e-13);
}

TEST_CASE("Attached layers follow a window as the native solver does, with each stencil",
          "[hosts][ranks]") {
  const Geometry geometry = GENERATE(all_geometries());
  const Stencil stencil = stencil_number(GENERATE(0, 1, 3));
  const double velocity = GENERATE(0.0, 0.8, 1.0);
  if (geometry == Geometry::azimuthal_modes && stencil.kind() > Stencil::ndfx) return;
  if (on_several_ranks() && (stencil.kind() != Stencil::ndfx || velocity != 0.8)) return;
  CAPTURE(geometry, stencil.name(), velocity);
  attached::Setup setup = roomy_setup(geometry, stencil);
  setup.moving = true;
  setup.window_velocity = velocity;
  BoxedTwins twins(setup, all_axes);
  twins.attach();
  for (int step = 0; step < 14; ++step) {
    // As in WarpX, the window moves between the halves.
    twins.push_b(Push::first_half);
    if (step % 4 == 2) twins.shift();
    if (step == 7) twins.cut_anew(only(1), true);
    if (step == 11) twins.stop_window();
    twins.push_b(Push::second_half);
    twins.push_e();
  }
  CHECK(twins.error() < 1e-13);
}

TEST_CASE("A window that shifts between the halves of B lets nothing grow in its rear corner",
          "[hosts][long]") {
  attached::Setup setup{cylinder(20, 8, 0.39, 1.96, 2), 0.375, {}};
  setup.faces = attached::all_round(setup.grid, 10);
  setup.profiles = on_all_faces<pml::Profile>(pml::Polynomial{40, 4, 1, 1, 0});
  setup.moving = true;
  setup.window_velocity = 1;
  BoxedTwins twins(setup, 0);
  twins.attach();
  const auto largest = [&] {
    double most = 0;
    for (const Field<double>* field : twins.native.state())
      most = std::max(most, peak(field->read(Execution{}, field->owned())));
    return most;
  };
  for (int step = 1, shifts = 0; step <= long_run(400); ++step) {
    twins.push_b(Push::first_half);
    for (; (shifts + 1) * 0.39 <= step * 0.375; ++shifts) twins.shift();
    twins.push_b(Push::second_half);
    twins.push_e();
  }
  CHECK(largest() < 100);
  CHECK(twins.error() < 1e-10);
}

TEST_CASE("Attached layers say how many ghosts they need, and refuse what cannot be injected",
          "[hosts]") {
  attached::Setup setup = roomy_setup(Geometry::cartesian_2d, Stencil::ckc);
  CHECK(attached::ghosts(setup)[0] == 1);
  setup.stencil = Stencil::lehe;
  CHECK(attached::ghosts(setup)[0] == 2);
  CHECK(attached::ghosts(setup)[1] == 1);

  const attached::Laser laser{6, 1, 3, 1, 2, setup.grid.origin, {0, 1, 0}};
  const auto refusal = [&](const auto& change, const char* words) {
    attached::Laser wrong = laser;
    change(wrong);
    CHECK_THROWS_WITH(attached::incident_laser(setup, wrong), mentions(words));
  };
  refusal([](auto& wrong) { wrong.peak_time = 1; }, "begun to enter");
  refusal([](auto& wrong) { wrong.wavelength = 3; }, "four cells");
  refusal([](auto& wrong) { wrong.polarization[0] = 1; }, "across the beam");

  setup.moving = true;
  BoxedTwins twins(setup, 0);
  twins.options.incident = {attached::incident_laser(setup, laser)};
  twins.attach();
  CHECK_THROWS_WITH(twins.layers->shift(), mentions("while a field is injected"));
}

}  // namespace anechoic::test
