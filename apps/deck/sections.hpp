// The readers of a deck's sections, and what they share.
#pragma once

#include <anechoic/apps/deck/input.hpp>
#include <functional>

namespace anechoic::app {

inline constexpr std::int64_t max_steps = 1'000'000'000'000;
inline constexpr std::int64_t max_cells = 1'000'000'000;

DeckGrid read_grid(const Entry& section);

/// One entry for each axis of the mesh.
std::vector<Entry> by_axis(const Entry& list, const DeckGrid& grid);

/// Calls read(axis, side, value) for a key that holds one value for all faces, or a table by axis
/// of one value or [low, high]. The axis r = 0 is not a face, and what is given for it is ignored.
void for_each_face(const Entry& entry, const DeckGrid& grid,
                   const std::function<void(int, int, const Entry&)>& read);

/// The names of a position's coordinates, as the first three arguments of a formula.
std::vector<std::string> position_variables(const DeckGrid& grid);

/// A point, as [x, y] or [x, y, z] by the grid; with modes, as either.
Point read_point(const Entry& list, const DeckGrid& grid);

/// A real value or a pair [re, im]; zero if absent.
ComplexFormula read_complex(const Entry& entry, const std::vector<std::string>& variables);

struct BoundaryName {
  const char* name;
  Boundary boundary;
};

/// A solver's boundaries and the cells of its layers. `names` begins with the default.
ByFace<Face> read_faces(const Entry& solver, const DeckGrid& grid,
                        const std::vector<BoundaryName>& names);
/// A solver's [pml]. `alpha` is a formula of the depth; without one, "auto" chooses.
LayerSettings read_layers(const Entry& section, const DeckGrid& grid,
                          const std::optional<Formula>& alpha);
/// A formula of the depth u in a layer, from 0 to 1, that is nowhere below `least`.
Formula read_depth_formula(const Entry& entry, double least, std::optional<double> fallback);

MaxwellSettings read_maxwell(const Entry& deck, const DeckGrid& grid);
EnvelopeSettings read_envelope(const Entry& section, const DeckGrid& grid, bool moving_window);
std::optional<WindowSettings> read_window(const Entry& section, const Input& input);
void read_species(const Entry& deck, const std::filesystem::path& deck_folder, Input& input);
/// A species' `file`, `bunch` or `particles`, if it has one. Files are found relative to
/// `deck_folder`.
void read_given_particles(const Entry& entry, const DeckGrid& grid,
                          const std::filesystem::path& deck_folder, pic::SpeciesSettings& species);
/// The element of one species, if it has one. It comes first, since it sets other keys' defaults.
void read_element(const Entry& entry, pic::SpeciesSettings& species);
/// Joins ions to the species that take their electrons.
void link_ionisation(const std::vector<Entry>& entries, std::vector<pic::SpeciesSettings>& all);
/// envelope.ponderomotive, once the species are known.
void read_ponderomotive(const Entry& deck, Input& input);
/// Also takes over the uniform initial fields that would stay for ever.
void read_background(const Entry& section, Input& input);

/// Files are found relative to `deck_folder`.
std::vector<GivenLaser> read_lasers(const Entry& list, const Input& input,
                                    const std::filesystem::path& deck_folder);
/// The keys of a [[laser]] that say what the pulse is. Both need the laser's direction.
void read_pulse(const Entry& entry, const DeckGrid& grid, GivenLaser& laser);
void read_laser_file(const Entry& entry, const Units& units,
                     const std::filesystem::path& deck_folder, GivenLaser& laser);
OutputSettings read_output(const Entry& deck, const Input& input);
CheckpointSettings read_checkpoint(const Entry& section);

}  // namespace anechoic::app
