// A deck's input, and what follows from it before any field exists.
#pragma once

#include <anechoic/apps/deck/deck_node.hpp>
#include <anechoic/apps/deck/input.hpp>
#include <anechoic/apps/lasers/laser.hpp>
#include <anechoic/core/mpi/communicator.hpp>

namespace anechoic::app {

/// What all species have together. The formulas are of position, and 0 wherever theirs have no
/// value.
struct ParticleTotals {
  double frequency_squared = 0;  ///< The highest ωp², with the ions fully stripped.
  Formula continued;  ///< The ωp² of the species that a fluid continues into the layers.
  Formula per_cell;   ///< How many particles of a cell are pushed or ionised in a step.
  double count = 0;   ///< About the most particles that the box holds.
  std::vector<double>
      momenta;  ///< By species, the largest |γv| along x with which it starts to move.
};

/// The plan fills the members below, and leaves those of Input as they were read. plan_deck() in
/// settings.cpp shows its stages.
struct Settings : Input {
  explicit Settings(Input input = {}) : Input(std::move(input)) {}

  double max_plasma_density = 0;  ///< The highest of [plasma], wherever the run's window gets.
  double max_susceptibility = 0;  ///< The highest χ: given, of [plasma], or of particles.
  std::vector<pic::SpeciesSettings> species;
  ParticleTotals particles;
  double dt = 0;
  double dt_limit = 0;
  std::int64_t steps = 0;
  std::vector<Laser> lasers;
  Resolved resolved;
  std::vector<std::string> warnings;

  /// The envelope's polarization along y and z: that of its first laser, or else y.
  std::array<Complex, 2> envelope_polarization() const;

  /// Whether the layers continue [plasma], if there is one.
  bool plasma_in_layers() const { return !plasma || !format_1.plasma; }

  double time_at(std::int64_t step) const { return static_cast<double>(step) * dt; }
  /// How many cells the window has moved once a step is done.
  std::int64_t window_offset_at(std::int64_t step) const;
  /// The grid where the window is once a step is done.
  Grid grid_at(std::int64_t step) const;
  /// The density of [plasma] and of continued species. It is 0 where it has no value, since a run
  /// may end before its window gets there.
  Formula density_for_layers() const;
};

/// Reads and plans a deck. Rank 0 reads the file for all, and gives the warnings. Throws InputError
/// with every mistake. Collective.
Settings load_deck(const DeckOptions& deck, const mpi::Communicator& ranks,
                   const format_1::Rules& rules = {});
/// The same on one rank and without a word, from a deck's text and KEY=VALUE overrides.
Settings read_settings(const std::string& bytes, const std::string& name,
                       const std::vector<std::string>& overrides);

}  // namespace anechoic::app
