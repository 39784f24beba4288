#include <anechoic/apps/lasers/beam.hpp>
#include <anechoic/apps/plan/slowdown.hpp>
#include <anechoic/apps/support/format.hpp>
#include <iomanip>

namespace anechoic::app {
namespace {

/// The part of the laser's axis that the box covers during the run, as points of a formula.
std::vector<Formula::Arguments> points_on_axis(const Laser& laser, const Settings& settings) {
  constexpr int count = 256;
  Region region = region_of(settings.grid);
  if (settings.window) region[0].to += settings.window->distance(settings.time_at(settings.steps));
  const int axis = laser.axis;
  std::vector<Formula::Arguments> points;
  for (int n = 0; n < count; ++n) {
    const double along = region[axis].from + (n + 0.5) / count * region[axis].length();
    Point x =
        plus(laser.focus, (along - laser.focus[axis]) / laser.direction[axis], laser.direction);
    for (int b = 0; b < settings.grid.dimensions(); ++b)
      x[b] = std::clamp(x[b], region[b].from, region[b].to);
    points.push_back(settings.grid.cylindrical() ? Formula::Arguments{x[0]}
                                                 : Formula::Arguments{x[0], x[1], x[2]});
  }
  return points;
}

/// The plasma's ωp² along the laser's axis, weighted by itself. Ions count as stripped.
double typical_density(const Laser& laser, const Settings& settings) {
  const std::vector<Formula::Arguments> points = points_on_axis(laser, settings);
  std::vector<double> density(points.size());
  std::vector<double> values;
  const auto add = [&](const Formula& formula, double factor) {
    if (factor == 0 || formula.zero()) return;
    formula.or_zero().evaluate(points, values);
    for (std::size_t n = 0; n < values.size(); ++n) density[n] += factor * values[n];
  };
  if (settings.plasma) add(settings.plasma->density, 1);
  if (settings.envelope) add(settings.envelope->susceptibility, 1);
  for (const pic::SpeciesSettings& one : settings.species) {
    const double released =
        one.ionisable ? one.ionisable->element->atomic_number() - one.charge : 0;
    if (one.momentum[0].zero()) add(one.density, (one.test ? 0 : released) + one.response());
  }
  double sum = 0;
  double squares = 0;
  for (const double n : density) {
    sum += n;
    squares += n * n;
  }
  return sum > 0 ? squares / sum : 0;
}

/// How long something at the speed of light stays in the box.
double time_in_box(const Settings& settings, int axis) {
  const double duration = settings.time_at(settings.steps);
  const bool stays = axis == 0 && settings.window && settings.window->velocity > 0.9;
  return stays ? duration : std::min(duration, settings.grid.length(axis));
}

std::string remedy(const Laser& laser, const Settings& settings, SolverKind solver) {
  if (laser.direction[0] != 1) return "use smaller cells";
  if (settings.solver(solver)->stencil.kind() != Stencil::ndfx) {
    const bool both = solver == SolverKind::envelope && settings.maxwell;
    return text("set ", both ? "maxwell" : name_of(solver),
                ".stencil = \"ndfx\" and leave out time.dt");
  }
  const double dx = settings.grid.cell_size[0];
  return text("bring the time step nearer to the cells' length of ", dx, ": ",
              settings.dt_limit < 0.99 * dx
                  ? "widen the cells across x, which limit it"
                  : (settings.dt < 0.9995 * settings.dt_limit ? "set time.cfl = 0.9999"
                                                              : "shorten the cells"));
}

}  // namespace

std::vector<Slowdown> slowdowns_of(const Laser& laser, const Settings& settings) {
  const double density = typical_density(laser, settings);
  const double relative = density / (laser.frequency * laser.frequency);
  std::vector<Slowdown> all;
  for (const SolverKind solver : solver_kinds) {
    const bool maxwell = solver == SolverKind::maxwell;
    if (!(maxwell ? laser.drives_maxwell : laser.drives_envelope)) continue;
    // A pulse is spent over the depletion length (ω/ωp)² λp, or 2/a0² times that if it is weak.
    const double depleted = time_in_box(settings, laser.axis) * relative * std::sqrt(density) /
                            (2 * pi) * std::min(1.0, laser.peak * laser.peak / 2);
    Laser light = laser;
    const double reddening = maxwell ? 0 : std::min(0.2, depleted / 2);
    light.frequency *= 1 - reddening;
    const Dispersion mesh(maxwell ? Dispersion::Of::maxwell : Dispersion::Of::envelope,
                          settings.grid, settings.dt, settings.solver(solver)->stencil);
    const std::optional<MeshWave> wave = mesh.carrier(light);
    if (!wave) continue;
    const Point k = plus(Point{}, wave->index * light.frequency, light.direction);
    all.push_back({solver, 1 - dot(light.direction, mesh.group_velocity(light.frequency, k)),
                   1 - std::sqrt(std::max(0.0, 1 - relative)), density, reddening});
  }
  return all;
}

void warn_of_slow_light(const Entry& list, const Settings& settings) {
  constexpr double noticeable = 0.02;     // Of a plasma wavelength.
  constexpr double drives_no_wake = 0.1;  // A plasma that slows light by more than this.
  auto laser = settings.lasers.begin();
  for (const Entry& entry : list.items()) {
    for (const Slowdown& slow : slowdowns_of(*laser, settings)) {
      const double slip = std::abs(slow.by_mesh) * time_in_box(settings, laser->axis) *
                          std::sqrt(slow.density) / (2 * pi);
      // Beside a far larger slowdown by the plasma, the wake has long outrun any beam.
      if (slip < noticeable || slow.by_plasma > drives_no_wake ||
          std::abs(slow.by_mesh) < slow.by_plasma / 20)
        continue;
      entry.warn(text(std::setprecision(2), "the mesh of [", name_of(slow.solver), "] ",
                      slow.by_mesh > 0 ? "slows" : "speeds up", " this laser by ",
                      scientific(std::abs(slow.by_mesh)), " c, where the plasma slows it by ",
                      scientific(slow.by_plasma), " c. Over the run that moves its wake by ", slip,
                      " plasma wavelengths; ", remedy(*laser, settings, slow.solver)));
    }
    ++laser;
  }
}

void warn_of_fast_beams(const Entry& list, const Settings& settings) {
  constexpr double fast = 10;
  constexpr double cells_to_grow = 500;
  if (!settings.maxwell || settings.maxwell->stencil.kind() != Stencil::yee ||
      time_in_box(settings, 0) < cells_to_grow * settings.grid.cell_size[0])
    return;
  auto totals = settings.particles.by_species.begin();
  auto given = settings.species.begin();
  for (const Entry& species : list.items()) {
    if (totals->momentum >= fast && given->response() > 0) {
      species.warn(text("moves at γ = ", std::setprecision(4), std::hypot(1.0, totals->momentum),
                        ", faster than light on Yee's mesh. It emits numerical Cherenkov waves, "
                        "which spoil its emittance and "
                        "spread; set maxwell.stencil = \"ndfx\" and leave out time.dt"));
    }
    ++totals;
    ++given;
  }
}

}  // namespace anechoic::app
