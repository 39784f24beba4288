// What the notes of a checkpoint say, or fail to say, if its run began in format 1.
#pragma once

#include <anechoic/apps/format_1/rules.hpp>
#include <nlohmann/json.hpp>

namespace anechoic::app::format_1 {

/// Notes that name no rules are format 1's own, and keep them all.
Rules read_rules(const nlohmann::json& notes);
void write_rules(nlohmann::json& notes, const Rules& rules, bool has_plasma);

/// Whether a saved polynomial profile has its cells. Format 1's lacks them, and has the deck's.
inline bool holds_cells(const nlohmann::json& polynomial) { return polynomial.size() > 2; }

/// Drops from the settings of a deck and of a checkpoint those that format 1 recorded otherwise.
void drop_incomparable(nlohmann::json& deck, nlohmann::json& stored);

}  // namespace anechoic::app::format_1
