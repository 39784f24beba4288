// What the notes of a checkpoint say, or fail to say, if its run began in format 1.
#pragma once

#include <anechoic/apps/format_1/rules.hpp>
#include <nlohmann/json.hpp>

namespace anechoic::app::format_1 {

/// Notes that name no rules are format 1's own, and keep them all.
inline Rules read_rules(const nlohmann::json& notes) {
  return {notes.value("lasers_as_in_format_1", true), !notes.value("plasma_in_layers", false)};
}

inline void write_rules(nlohmann::json& notes, const Rules& rules, bool has_plasma) {
  notes["lasers_as_in_format_1"] = rules.lasers;
  notes["plasma_in_layers"] = has_plasma && !rules.plasma;
}

/// Whether a saved polynomial profile has its cells. Format 1's lacks them, and has the deck's.
inline bool holds_cells(const nlohmann::json& polynomial) { return polynomial.size() > 2; }

/// Drops from the settings of a deck and of a checkpoint those that format 1 recorded otherwise.
inline void drop_incomparable(nlohmann::json& deck, nlohmann::json& stored) {
  stored.erase("/output/face_energies");
  // Format 1 knew a laser's file by a single number.
  for (auto item = deck.begin(); item != deck.end();) {
    const bool unknown =
        item.key().find("/contents/") != std::string::npos && !stored.contains(item.key());
    item = unknown ? deck.erase(item) : std::next(item);
  }
}

}  // namespace anechoic::app::format_1
