#include <anechoic/apps/pic/files/bunch_file.hpp>
#include <anechoic/apps/pic/given_particles.hpp>
#include <anechoic/apps/pic/loading/gaussian_bunch.hpp>
#include <anechoic/apps/support/format.hpp>
#include <stdexcept>

namespace anechoic::pic {
namespace {

void visit_lists(const ListedParticles& lists, double real_particles, const PhaseVisitor& visit) {
  for (std::size_t row = 0; row < lists.count; ++row) {
    const auto of = [row](const std::vector<double>& column) {
      return column[column.size() > 1 ? row : 0];
    };
    Phase phase{{}, {}, of(lists.weight) / real_particles, of(lists.charge)};
    for (int c = 0; c < 3; ++c) {
      phase.position[c] = of(lists.position[c]);
      phase.momentum[c] = of(lists.momentum[c]);
    }
    visit(row, phase);
  }
}

/// The charge that a particle is to have: its own if it is an ion, and else the species'.
double checked_charge(const SpeciesSettings& species, std::uint64_t row, double charge) {
  const double wanted = species.ionisable ? std::round(charge) : species.charge;
  const bool close = std::abs(charge - wanted) <= 1e-3 * std::abs(wanted);
  if (!species.ionisable && !close) {
    throw std::runtime_error(app::text("particle ", row, " has the charge ", charge,
                                       ", but the species has ", wanted,
                                       "; set charge to that, or if the charges are mixed, give "
                                       "each kind a species, or name the ions' element"));
  }
  if (species.ionisable &&
      !(close && wanted >= 0 && wanted <= species.ionisable->element->atomic_number())) {
    throw std::runtime_error(app::text("particle ", row, " has the charge ", charge,
                                       ", which no ion of ", species.ionisable->element->symbol,
                                       " has"));
  }
  return wanted;
}

}  // namespace

void for_each_given(const SpeciesSettings& species, const app::DeckGrid& grid, const Units& units,
                    const PhaseVisitor& visit) {
  const auto checked = [&](std::uint64_t row, Phase phase) {
    const auto& [x, u, number, charge] = phase;
    if (!std::isfinite(x[0] + x[1] + x[2] + u[0] + u[1] + u[2] + number) || number < 0)
      throw std::runtime_error(
          app::text("particle ", row, " is not finite, or has a negative weight"));
    if (const double size = std::hypot(u[0], u[1], u[2]); size > highest_momentum) {
      throw std::runtime_error(app::text("particle ", row, " has γ = ", size,
                                         "; check the unit of its momentum",
                                         species.file ? ", which is the record's unitSI" : ""));
    }
    if (number == 0) return;
    phase.charge = checked_charge(species, row, charge);
    visit(row, phase);
  };
  if (species.file) return read_bunch(species, grid, units, checked);
  if (species.bunch) return draw_bunch(species, checked);
  visit_lists(*species.listed, real_particles_per_unit(grid, units), checked);
}

}  // namespace anechoic::pic
