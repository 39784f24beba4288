#include <anechoic/apps/pic/loading/lattice_loader.hpp>
#include <anechoic/apps/plan/checks.hpp>
#include <anechoic/apps/support/format.hpp>
#include <iomanip>

namespace anechoic::app {
namespace {

/// Whether a species is dense enough for its own field to matter within the run.
bool has_space_charge(const pic::SpeciesSettings& species, const SpeciesTotals& totals,
                      double time) {
  return std::sqrt(species.response() * totals.density) * time > 0.01;
}

/// Whether other species move with this one, and cancel its charge.
bool is_neutralised(std::size_t number, const Settings& settings) {
  const std::vector<SpeciesTotals>& all = settings.particles.by_species;
  double charge = 0;
  for (std::size_t n = 0; n < all.size(); ++n) {
    const Point apart = plus(all[n].velocity, -1.0, all[number].velocity);
    if (settings.species[n].response() > 0 && dot(apart, apart) < 1e-4)
      charge += settings.species[n].charge * all[n].number;
  }
  return std::abs(charge) < 0.01 * std::abs(settings.species[number].charge * all[number].number);
}

bool is_fast_bunch(const pic::SpeciesSettings& species, const SpeciesTotals& totals,
                   const Grid& grid) {
  for (int axis = 0; axis < (grid.cylindrical() ? 1 : grid.dimensions()); ++axis) {
    // What fills the box has a size of 0.29 of its length.
    if (std::abs(totals.velocity[axis]) > 0.5 && species.density.uses(axis) &&
        totals.size[axis] < 0.25 * grid.length(axis))
      return true;
  }
  return false;
}

bool is_hot_and_drifts(const pic::SpeciesSettings& species, const SpeciesTotals& totals) {
  const auto& [x, y, z] = totals.centre;
  const double speed_squared = dot(totals.velocity, totals.velocity);
  return species.temperature[0].or_zero()({x, y, z}) > 0.05 * species.mass && speed_squared > 0.1 &&
         speed_squared < 1 - 1 / (1 + 0.99 * pic::beam_momentum * pic::beam_momentum);
}

/// The current along x that the species which stream in through a window's front have together,
/// over the sum of their sizes.
double net_share_of_current(const Settings& settings) {
  double net = 0;
  double all = 0;
  for (std::size_t n = 0; n < settings.species.size(); ++n) {
    const SpeciesTotals& totals = settings.particles.by_species[n];
    if (!totals.lies_ahead || settings.species[n].response() == 0) continue;
    const double current = settings.species[n].charge * totals.density * totals.velocity[0];
    net += current;
    all += std::abs(current);
  }
  return all > 0 ? std::abs(net) / all : 1;
}

}  // namespace

void warn_of_species(const Entry& list, const Settings& settings) {
  const std::vector<Entry> entries = list.items();
  const Grid& grid = settings.grid;
  if (!entries.empty() && settings.window && settings.window->velocity > 0 &&
      settings.maxwell->faces[0][high].boundary != Boundary::layer) {
    entries.front().warn(
        "a wall in front of a window holds charge, which the window then takes in, as gauss_error "
        "shows; make the face x+ \"pml\"");
  }
  for (std::size_t n = 0; n < settings.species.size(); ++n) {
    const pic::SpeciesSettings& species = settings.species[n];
    const SpeciesTotals& totals = settings.particles.by_species[n];
    const Entry& entry = entries[n];
    if (!species.from_density()) continue;
    const bool takes_electrons = std::any_of(settings.species.begin(), settings.species.end(),
                                             [n](const pic::SpeciesSettings& ions) {
                                               return ions.ionisable && ions.ionisable->into == n;
                                             });
    if (totals.particles == 0 && !totals.lies_ahead &&
        !(takes_electrons && species.density.zero())) {
      entry["density"].warn(
          "is 0 wherever a particle would be loaded, so the species is empty; check its units and "
          "place, or raise per_cell if it is thin");
    }
    if (std::abs(totals.share_loaded - 1) > 0.05) {
      entry["density"].warn(
          text("is too narrow for its lattice, which loads ", std::setprecision(3),
               100 * totals.share_loaded,
               " % of its charge; raise per_cell, or give a Gaussian as a bunch"));
    }
    if (!species.own_field && !entry["own_field"] && is_fast_bunch(species, totals, grid) &&
        totals.centre[0] < grid.position(0, grid.cells[0]) &&
        has_space_charge(species, totals, settings.time_at(settings.steps)) &&
        !is_neutralised(n, settings)) {
      entry.warn(
          "is a fast bunch that starts without its field, and so leaves an opposite charge behind; "
          "set own_field = true, or false if that is meant");
    }
    if (is_hot_and_drifts(species, totals)) {
      entry["temperature"].warn(
          "is relativistic, and is added to the momentum without a boost, so it is not the "
          "temperature in the species' own frame");
    }
    if (!totals.lies_ahead || species.frozen) continue;
    if (species.streams() && totals.velocity[0] < 0.999 * settings.window->velocity &&
        has_space_charge(species, totals, grid.length(0)) &&
        net_share_of_current(settings) > 0.01) {
      entry["momentum"].warn(
          "carries a current ahead of the window, where particles fly freely and make no field. "
          "The field will be wrong where they enter; add a species that cancels the current, or "
          "start it inside the box");
    }
    for (int axis = 1; axis < 3; ++axis) {
      if (std::abs(totals.velocity[axis]) < 1e-3 ||
          !(grid.cylindrical() ? species.density.used() > 1 : species.density.uses(axis)))
        continue;
      entry["momentum"].warn(
          "moves the species across x, which begins only once the window gets to it");
      break;
    }
  }
}

}  // namespace anechoic::app
