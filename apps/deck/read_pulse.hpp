// The keys of a [[laser]] that say what the pulse is, as opposed to where it goes.
#pragma once

#include <anechoic/apps/deck/settings.hpp>
#include <anechoic/apps/lasers/fit_to_box.hpp>
#include <filesystem>

namespace anechoic::app {

/// How long a pulse takes to pass its face.
struct Passage {
  double before;  ///< It begins this long before its t = 0 gets there.
  double after;
};

/// These need the laser's route and focus, and return no passage if its rays have to tell.
std::optional<Passage> read_given_pulse(const Entry& entry, const Settings& settings,
                                        const Surroundings& box, Laser& laser);
std::optional<Passage> read_file_pulse(const Entry& entry, const Settings& settings,
                                       const Surroundings& box,
                                       const std::filesystem::path& deck_folder, Laser& laser);

/// The time from the laser's face to its focus.
double flight_from_face(const Laser& laser, const Grid& grid);

/// Refuses a laser that a solver cannot take, finds its faces, and warns of what is lost.
void hold_against_solvers(const Entry& entry, const Settings& settings, bool passage_known,
                          Laser& laser);

}  // namespace anechoic::app
