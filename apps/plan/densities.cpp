#include <anechoic/apps/deck/sections.hpp>
#include <anechoic/apps/plan/checks.hpp>
#include <anechoic/apps/plan/densities.hpp>
#include <anechoic/apps/plan/sampling.hpp>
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

double share_filled(const Formula& density, const Grid& grid, const Box& box) {
  double filled = 0;
  double all = 0;
  const auto count = [&](const Formula::Arguments& /*at*/, double value) {
    filled += value > 0 ? 1 : 0;
    ++all;
  };
  for_each_sample(density, grid, box, all_axes, count, 2e5);
  return filled / all;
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

/// The largest |γv| along x where a species has a density in the first box.
double largest_momentum(const pic::SpeciesSettings& species, const Grid& grid) {
  if (species.momentum[0].constant()) return std::abs(species.momentum[0]());
  std::vector<Formula::Arguments> filled;
  const auto note = [&](const Formula::Arguments& at, double value) {
    if (value > 0) filled.push_back(at);
  };
  for_each_sample(round_axis(species.density.or_zero(), grid), grid, grid.box(), all_axes, note,
                  1e5);
  std::vector<double> values;
  round_axis(species.momentum[0].or_zero(), grid).evaluate(filled, values);
  double largest = 0;
  for (const double value : values) largest = std::max(largest, std::abs(value));
  return largest;
}

/// Adds a species that is loaded on a lattice to the totals, and returns its highest density.
double plan_lattice(const Entry& entry, const Input& input, const Grid& track,
                    pic::SpeciesSettings& species, ParticleTotals& all) {
  const Grid& grid = input.grid;
  const double response = species.frozen ? 0 : species.charge * species.charge / species.mass;
  const double highest = highest_density(entry["density"], round_axis(species.density, grid), grid,
                                         track.box(), all_axes);
  all.frequency_squared += response * highest;
  const Formula density = round_axis(species.density.or_zero(), grid);
  const auto per_cell = static_cast<double>(Box{{}, species.per_cell}.volume());
  // How many electrons an ion will release is not known; one is a guess.
  all.count +=
      (species.ionisable ? 2 : 1) * per_cell * grid.cells[0] * grid.cells[1] *
      (grid.dimensions() == 3 ? grid.cells[2] : 1) *
      std::max(share_filled(density, grid, grid.box()), share_filled(density, grid, track.box()));
  const double work = per_cell * ((species.frozen ? 0 : 1) + (species.ionisable ? 1 : 0));
  if (work > 0)
    all.per_cell =
        sum_of_formulas(all.per_cell, density, [=](double n) { return n > 0 ? work : 0; });
  if (species.frozen) return highest;
  const std::optional<double> drift = drift_on_layers(density, species.momentum, input);
  constexpr double at_rest = 0.1;
  species.continued = drift && entry["continued"].boolean(*drift < at_rest);
  if (species.continued)
    all.continued = sum_of_formulas(all.continued, density,
                                    [=](double n) { return response * std::max(n, 0.0); });
  return highest;
}

void plan_species(const std::vector<Entry>& entries, const Grid& track, Settings& settings) {
  std::vector<pic::SpeciesSettings>& species = settings.species;
  ParticleTotals& all = settings.particles;
  std::vector<double> highest(species.size());
  all.momenta.resize(species.size());
  for (std::size_t n = 0; n < species.size(); ++n) {
    if (!entries[n].sound({"dump", "dump_filter", "dump_stride", "scalars_filter"})) continue;
    if (species[n].file) {
      entries[n]["file"].attempt([&] {
        const BunchTotals bunch = check_bunch_file(entries[n], species[n], settings);
        all.count += bunch.count;
        all.momenta[n] = species[n].frozen ? 0 : bunch.momentum;
      });
    } else {
      highest[n] = plan_lattice(entries[n], settings, track, species[n], all);
      if (highest[n] > 0 && !species[n].frozen)
        all.momenta[n] = largest_momentum(species[n], settings.grid);
    }
  }
  // Frozen ions take the shape of the electrons that they cancel.
  for (pic::SpeciesSettings& one : species) one.continued |= one.frozen && !all.continued.zero();
  for (std::size_t n = 0; n < species.size(); ++n) {
    const pic::SpeciesSettings& ions = species[n];
    if (!ions.ionisable) continue;
    pic::SpeciesSettings& electrons = species[ions.ionisable->into];
    // The time step has to suit the plasma once it is stripped.
    const double stripped = ions.ionisable->element->atomic_number();
    all.frequency_squared +=
        highest[n] *
        ((electrons.frozen ? 0 : (stripped - ions.charge) / electrons.mass) +
         (ions.frozen ? 0 : (stripped * stripped - ions.charge * ions.charge) / ions.mass));
    // An ion and its electron need one shape at the faces, or else their charges would not cancel.
    electrons.continued |= ions.continued;
  }
  for (pic::SpeciesSettings& ions : species) {
    if (ions.ionisable) ions.continued = species[ions.ionisable->into].continued;
  }
}

}  // namespace

void plan_densities(const Entry& deck, double travel, Settings& settings) {
  const Grid& grid = settings.grid;
  settings.species = settings.given_species;
  if (!deck["grid"].sound()) return;
  const Grid track = with_track(grid, travel);
  // An envelope takes a plasma at the nodes, and Maxwell's equations also at each component of E.
  for (int c = -1; settings.plasma && c < (settings.maxwell ? grid.dimensions() : 0); ++c) {
    const Stagger stagger = c < 0 ? 0 : only(c);
    settings.max_plasma_density =
        std::max(settings.max_plasma_density,
                 highest_density(deck["plasma"]["density"], settings.plasma->density, grid,
                                 track.closed_box(stagger), stagger));
  }
  plan_species(deck["species"].items(), track, settings);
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
