// What the default profiles of attached layers echo. Attached layers give the native solver's bits,
// which the other tests hold them to, so that solver stands in for a host here.
#include <anechoic/attached/detail/profiles.hpp>

#include "hosts/mock_host.hpp"

namespace anechoic::test {
namespace {

struct WindowedBeam {
  double waist;
  double dy;
  int side_cells;
  double path;
};

/// Ey and Ez in the middle of a box that is `margin` cells wider, at every 50th step. The beam has
/// both polarisations, and 16 cells a wavelength.
Values beam_in_window(const WindowedBeam& beam, int margin, bool currents) {
  constexpr double dx = 2 * pi / 16;
  const Grid grid = centred_grid({160, 2 * (beam.side_cells + margin), 0}, {dx, beam.dy, 1});
  attached::Setup setup{grid, 0.97 / std::hypot(1 / dx, 1 / beam.dy),
                        attached::all_round(grid, 10)};
  if (margin > 0) setup.faces[1] = {layer(20), layer(20)};
  setup.moving = true;
  const Domain domain(grid, setup.faces, {}, Frame::moving);
  Maxwell<double> solver =
      any_solver(domain, setup.dt, attached::detail::maxwell_profiles(setup, currents));

  const auto potential = [&](double x, double y) {
    return std::sin(x) * std::exp(-std::pow((x - 3) / 7, 2) - std::pow(y / beam.waist, 2));
  };
  const auto slope = [&](double along, double across) {
    return [=](const Point& p) {
      return along * (potential(p[0] + dx / 2, p[1]) - potential(p[0] - dx / 2, p[1])) / dx +
             across * (potential(p[0], p[1] + beam.dy / 2) - potential(p[0], p[1] - beam.dy / 2)) /
                 beam.dy;
    };
  };
  fill(solver, electric, 0, slope(0, -1));
  fill(solver, electric, 1, slope(1, 0));
  fill(solver, electric, 2, slope(1, 0));
  fill(solver, magnetic, 0, slope(0, 1));
  fill(solver, magnetic, 1, slope(-1, 0));
  fill(solver, magnetic, 2, slope(1, 0));
  solver.start(Execution{});

  Window<double> window(domain, solver.state());
  const Box middle = grid.box().spanning(1, margin, margin + 2 * beam.side_cells);
  Values seen;
  for (int step = 0, shifts = 0; step * setup.dt < beam.path; ++step) {
    for (int c = 1; c < 3 && step % 50 == 0; ++c) {
      const Values now = solver.field(electric, c).read(Execution{}, middle);
      seen.insert(seen.end(), now.begin(), now.end());
    }
    solver.advance_b(Execution{}, Push::whole);
    solver.advance_e(Execution{});
    for (; (shifts + 1) * dx <= (step + 1) * setup.dt; ++shifts) shift_once(window, domain);
  }
  return seen;
}

}  // namespace

TEST_CASE("A narrow beam in a window leaves through the default attached layers", "[hosts][long]") {
  const WindowedBeam beam =
      GENERATE(WindowedBeam{6, 2 * pi / 16, 64, 150}, WindowedBeam{6, 2 * pi / 16, 64, 500},
               WindowedBeam{20, 4, 20, 1500});
  const Values wide = beam_in_window(beam, 3 * beam.side_cells / 2, false);
  const auto echo = [&](bool currents) {
    return distance(beam_in_window(beam, 0, currents), wide) / peak(wide);
  };
  CAPTURE(beam.waist, beam.path);
  CHECK(echo(false) < 3e-5);
  CHECK(echo(true) < 2e-4);
}

}  // namespace anechoic::test
