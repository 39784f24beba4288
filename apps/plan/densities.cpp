#include <anechoic/apps/deck/sections.hpp>

#include <anechoic/apps/plan/densities.hpp>
#include <anechoic/apps/plan/sampling.hpp>
#include <anechoic/apps/plan/species_survey.hpp>
#include <anechoic/apps/support/format.hpp>
#include <cmath>

namespace anechoic::app {
namespace {

/// The grid, lengthened by all that a window will see on its way.
Grid with_track(const Grid& grid, double distance) {
  Grid track = grid;
  track.cells[0] = static_cast<int>(
      std::min<double>(max_cells, grid.cells[0] + std::ceil(distance / grid.cell_size[0])));
  return track;
}

double highest_density(const Entry& key, const Formula& density, const Grid& grid, const Box& box,
                       Stagger stagger) {
  double highest = 0;
  key.attempt([&] {
    for_each_sample(density, grid, box, stagger, [&](const Formula::Arguments& at, double value) {
      if (value < 0)
        density.refuse(at.data(),
                       text("is ", value, "; keep it at 0 or above, as max(0, ...) does"));
      highest = std::max(highest, value);
    });
  });
  return highest;
}

/// With modes, a formula of x and r alone: the lowest value round θ if that is negative, and else
/// the highest.
Formula round_axis(const Formula& formula, const Grid& grid) {
  if (!grid.cylindrical() || !(formula.uses(2) || formula.uses(3))) return formula;
  const auto kernel = [formula](const Formula::Points& points, double* out) {
    constexpr int angles = 16;
    std::vector<Formula::Arguments> at;
    for (std::size_t n = 0; n < points.count * angles; ++n) {
      const double* point = points[n / angles];
      const double angle = 2 * pi * static_cast<int>(n % angles) / angles;
      at.push_back({point[0], point[1], point[1] * std::cos(angle), point[1] * std::sin(angle)});
    }
    std::vector<double> values;
    formula.evaluate(at, values);
    for (auto ring = values.begin(); ring != values.end(); ring += angles) {
      const auto [lowest, highest] = std::minmax_element(ring, ring + angles);
      *out++ = *lowest < 0 ? *lowest : *highest;
    }
  };
  return {kernel, (formula.used() & only(0)) | only(1)};
}

/// The highest density up to some distance ahead of the box. It need have no value there.
double highest_ahead(const Formula& density, const Grid& grid, double distance) {
  double highest = 0;
  const Box way = with_track(grid, distance).box();
  for_each_sample(
      density, grid, way.clipped(0, grid.cells[0], way.hi[0]), all_axes,
      [&](const Formula::Arguments& /*at*/, double value) { highest = std::max(highest, value); },
      2e5);
  return highest;
}

/// A species' largest momentum where it touches a layer that could continue it, if it does.
std::optional<double> drift_on_layers(const Formula& density,
                                      const std::array<Formula, 3>& momentum, const Input& input) {
  const Grid& grid = input.grid;
  // Not the run's own track, so that a longer run has the same layers.
  const Box way = with_track(grid, input.window_travel()).closed_box(0);
  std::vector<Formula::Arguments> touching;
  const auto note = [&](const Formula::Arguments& at, double value) {
    if (value > 0) touching.push_back(at);
  };
  for (const auto& [axis, side] : faces_of(grid)) {
    if (input.window && axis == 0) continue;
    if (input.maxwell->faces[axis][side].boundary != Boundary::layer) continue;
    for_each_sample(density, grid, way.plane(axis, side == low ? 0 : grid.cells[axis]), 0, note,
                    1e5);
  }
  std::optional<double> drift;
  std::vector<double> values;
  for (const Formula& component : momentum) {
    round_axis(component.or_zero(), grid).evaluate(touching, values);
    for (const double value : values) drift = std::max(drift.value_or(0), std::abs(value));
  }
  return drift;
}

/// The ωp² that a species adds for a density of 1, once its ions are stripped.
double stripped_response(const pic::SpeciesSettings& one,
                         const std::vector<pic::SpeciesSettings>& all) {
  if (!one.ionisable || one.test) return 0;
  const pic::SpeciesSettings& electrons = all[one.ionisable->into];
  const double stripped = one.ionisable->element->atomic_number();
  return (electrons.frozen ? 0 : (stripped - one.charge) / electrons.mass) +
         (one.frozen ? 0 : (stripped * stripped - one.charge * one.charge) / one.mass);
}

/// A species' highest density at the centres of cells: in this run, and however long the run is.
struct Highest {
  double in_run = 0;
  double ever = 0;
};

/// Surveys a species that is filled from a density, and adds it to the formulas of the totals.
SpeciesSurvey plan_lattice(const Entry& entry, const Input& input, double duration,
                           pic::SpeciesSettings& species, ParticleTotals& all, Highest& highest) {
  const DeckGrid& grid = input.grid;
  const double travel = input.window ? input.window->distance(duration) : 0;
  const Grid track = with_track(grid, travel);
  highest.in_run = highest.ever = highest_density(
      entry["density"], round_axis(species.density, grid), grid, track.box(), all_axes);
  // A stream comes to meet the window, or flees from it.
  const double speed = input.window && species.streams() ? species.velocity_range()[0] : 0;
  const double moving = travel > 0 ? travel / input.window->velocity : 0;
  const int planes =
      with_track(grid, std::max(0.0, travel - speed * (speed > 0 ? moving : duration))).cells[0];
  SpeciesSurvey survey;
  entry.attempt([&] {
    survey = survey_lattice(species, grid, planes, track.cells[0]);
    if (survey.totals.number > 0)
      survey.totals.share_loaded = share_loaded(species, survey.totals, grid, planes);
  });
  const Formula density = round_axis(species.density.or_zero(), grid);
  if (input.window) {
    // The tuned layers outlast a restart, so what they go by must not depend on the length of the
    // run.
    const double way = std::max(input.window_travel(), grid.length(0));
    double ahead = highest_ahead(density, grid, way);
    if (ahead == 0 && std::isinf(input.window->stop))
      ahead = highest_ahead(density, grid, 30 * way);
    survey.totals.lies_ahead =
        ahead > 0 || survey.totals.particles > survey.count_before(grid.cells[0]);
    highest.ever =
        std::max(ahead, highest_density(entry["density"], density, grid, grid.box(), all_axes));
  }
  const double work = static_cast<double>(Box{{}, species.per_cell}.volume()) *
                      ((species.frozen ? 0 : 1) + (species.ionisable ? 1 : 0));
  if (work > 0)
    all.per_cell =
        sum_of_formulas(all.per_cell, density, [=](double n) { return n > 0 ? work : 0; });
  if (species.frozen || species.test) return survey;
  const std::optional<double> drift = drift_on_layers(density, species.momentum, input);
  constexpr double at_rest = 0.1;
  species.continued = drift && entry["continued"].boolean(*drift < at_rest);
  if (!species.continued) return survey;
  species.in_fluid = density;
  all.continued = sum_of_formulas(
      all.continued, density,
      [response = species.response()](double n) { return response * std::max(n, 0.0); });
  return survey;
}

/// The most particles that the box holds at once, if each ion releases up to so many electrons.
double peak_count(const std::vector<SpeciesSurvey>& surveys, const Settings& settings,
                  double travel, double electrons) {
  const int cells = settings.grid.cells[0];
  const double way = travel / settings.grid.cell_size[0];
  const int places = static_cast<int>(std::min(16 * way / cells, 1e5)) + 1;
  std::vector<double> at_rest(places + 1);
  double moving = 0;
  for (std::size_t n = 0; n < surveys.size(); ++n) {
    const pic::SpeciesSettings& one = settings.species[n];
    const double each =
        1 + (one.ionisable
                 ? std::min(electrons, one.ionisable->element->atomic_number() - one.charge)
                 : 0);
    double most = 0;
    for (int place = 0; place <= places; ++place) {
      const double rear = way * place / places;
      const double held =
          each * (surveys[n].count_before(rear + cells) - surveys[n].count_before(rear));
      most = std::max(most, held);
      if (one.from_density() && !one.streams()) at_rest[place] += held;
    }
    // What moves may keep up with the window.
    if (!one.from_density() || one.streams()) moving += most;
  }
  return moving + *std::max_element(at_rest.begin(), at_rest.end());
}

/// Particles that coast through a layer drive its fluid's plasma oscillation, which nothing damps.
void warn_of_heating(const Entry& entry, const pic::SpeciesSettings& species,
                     const Settings& settings, double radians) {
  constexpr double long_run = 200 * pi;
  if (!species.continued || species.cold() || settings.window || radians < long_run) return;
  for (const auto& [axis, side] : faces_of(settings.grid)) {
    if (settings.maxwell->faces[axis][side].boundary != Boundary::layer ||
        species.walls[axis][side] != pic::Wall::open)
      continue;
    return entry["temperature"].warn(
        "a warm plasma that leaves through a layer for a hundred plasma periods or more can heat "
        "up; give the species boundaries = \"thermal\"");
  }
}

void plan_species(const std::vector<Entry>& entries, double duration, Settings& settings) {
  std::vector<pic::SpeciesSettings>& species = settings.species;
  ParticleTotals& all = settings.particles;
  std::vector<Highest> highest(species.size());
  std::vector<SpeciesSurvey> surveys(species.size());
  for (std::size_t n = 0; n < species.size(); ++n) {
    if (!entries[n].sound({"dump", "dump_filter", "dump_stride", "scalars_filter"})) continue;
    if (species[n].from_density()) {
      surveys[n] = plan_lattice(entries[n], settings, duration, species[n], all, highest[n]);
      warn_of_heating(entries[n], species[n], settings,
                      duration * std::sqrt(species[n].response() * highest[n].in_run));
    } else if (!settings.resumption) {  // A restart has its particles from the checkpoint.
      const Entry key =
          entries[n][species[n].file ? "file" : (species[n].bunch ? "bunch" : "particles")];
      key.attempt([&] { surveys[n] = survey_given(key, species[n], settings); });
    }
  }
  for (const SpeciesSurvey& survey : surveys) all.by_species.push_back(survey.totals);
  const double travel = settings.window ? settings.window->distance(duration) : 0;
  all.count = peak_count(surveys, settings, travel, HUGE_VAL);
  all.likely_count = peak_count(surveys, settings, travel, 1);
  // The time step has to suit the plasma once it is stripped.
  for (const bool stripped : {false, true}) {
    for (std::size_t n = 0; n < species.size(); ++n) {
      const double response =
          stripped ? stripped_response(species[n], species) : species[n].response();
      all.frequency_squared += response * highest[n].in_run;
      all.frequency_squared_ahead += response * highest[n].ever;
      all.loaded_frequency_squared += response * surveys[n].totals.density_in_cell;
    }
  }
  for (pic::SpeciesSettings& one : species) one.whole_fluid = settings.density_for_layers();
  // Frozen ions take the shape of the electrons that they cancel.
  for (pic::SpeciesSettings& one : species) one.continued |= one.frozen && !all.continued.zero();
  // An ion and its electron need one shape at the faces, or else their charges would not cancel.
  for (const pic::SpeciesSettings& ions : species) {
    if (ions.ionisable) species[ions.ionisable->into].continued |= ions.continued;
  }
  for (pic::SpeciesSettings& ions : species) {
    if (ions.ionisable) ions.continued = species[ions.ionisable->into].continued;
  }
}

void check_applied_fields(const Entry& key, const Grid& track, const Settings& settings) {
  for (int c = 0; c < 6; ++c) {
    const Stagger stagger = track.stagger(c < 3 ? FieldKind::electric : FieldKind::magnetic, c % 3);
    key.attempt([&] {
      for_each_sample(
          settings.applied[c], track, track.closed_box(stagger), stagger,
          [](const auto&... /*finite*/) {}, 1e6);
    });
  }
}

}  // namespace

void plan_densities(const Entry& deck, double duration, Settings& settings) {
  const Grid& grid = settings.grid;
  settings.species = settings.given_species;
  if (!deck["grid"].sound()) return;
  const Grid track = with_track(grid, settings.window ? settings.window->distance(duration) : 0);
  // An envelope takes a plasma at the nodes, and Maxwell's equations also at each component of E.
  for (int c = -1; settings.plasma && c < (settings.maxwell ? grid.dimensions() : 0); ++c) {
    const Stagger stagger = c < 0 ? 0 : only(c);
    settings.max_plasma_density =
        std::max(settings.max_plasma_density,
                 highest_density(deck["plasma"]["density"], settings.plasma->density, grid,
                                 track.closed_box(stagger), stagger));
  }
  plan_species(deck["species"].items(), duration, settings);
  if (!settings.species.empty())
    check_applied_fields(deck["particles"]["applied"], track, settings);
  if (settings.ponderomotive()) {
    settings.max_susceptibility = settings.particles.frequency_squared;
  } else if (settings.plasma) {
    settings.max_susceptibility = settings.max_plasma_density;
  } else if (settings.envelope) {
    settings.max_susceptibility =
        highest_density(deck["envelope"]["susceptibility"], settings.envelope->susceptibility, grid,
                        track.closed_box(0), 0);
  }
}

}  // namespace anechoic::app
