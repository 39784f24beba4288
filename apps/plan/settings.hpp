// A deck's input, and what follows from it before any field exists.
#pragma once

#include <anechoic/apps/deck/deck_node.hpp>
#include <anechoic/apps/deck/input.hpp>
#include <anechoic/apps/lasers/laser.hpp>
#include <anechoic/core/mpi/communicator.hpp>

namespace anechoic::app {

/// What a species is like, over all that a run loads of it. Places are in the coordinates of the
/// mesh.
struct SpeciesTotals {
  double number = 0;     ///< The real particles, in normalised units; in 2D per length.
  double particles = 0;  ///< The macroparticles.
  Point centre{};
  Point size{};         ///< Root mean square about the centre.
  Point velocity{};     ///< The mean, along x, y and z.
  double momentum = 0;  ///< The largest |γv| along x.
  double density = 0;   ///< The highest.
  /// The highest mean over a cell, divided by γ: what limits the time step.
  double density_in_cell = 0;
  double debye_length = HUGE_VAL;  ///< The shortest; infinite for a cold species.
  double share_loaded = 1;         ///< The charge of its lattice, over the integral of its density.
  bool lies_ahead = false;         ///< Whether it has a density ahead of a window.
};

/// What all species have together. The formulas are of position, and 0 wherever theirs have no
/// value.
struct ParticleTotals {
  /// The highest ωp² at the centres of cells, with the ions fully stripped.
  double frequency_squared = 0;
  /// The same of the particles as they are loaded, which may lie between those centres.
  double loaded_frequency_squared = 0;
  /// The same as the first, over a way that does not depend on the length of the run.
  double frequency_squared_ahead = 0;
  Formula continued;  ///< The ωp² of the species that a fluid continues into the layers.
  Formula per_cell;   ///< How many particles of a cell are pushed or ionised in a step.
  double count =
      0;  ///< The most particles that the box holds at once, with the ions fully stripped.
  double likely_count = 0;  ///< The same with one electron from each ion.
  std::vector<SpeciesTotals> by_species;
};

/// What the plan of a restart takes from its checkpoint.
struct Resumption {
  format_1::Rules format_1;
  bool format_2 = false;
  double dt = 0;
  std::optional<double> cfl;  ///< The deck's at that time, if the checkpoint tells.
};

/// The plan fills the members below, and leaves those of Input as they were read. plan_deck() in
/// settings.cpp shows its stages.
struct Settings : Input {
  explicit Settings(Input input = {}) : Input(std::move(input)) {}

  std::optional<Resumption> resumption;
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
                   const std::optional<Resumption>& resumption = {});
/// The same on one rank and without a word, from a deck's text and KEY=VALUE overrides.
Settings read_settings(const std::string& bytes, const std::string& name,
                       const std::vector<std::string>& overrides);

}  // namespace anechoic::app
