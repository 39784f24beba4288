#include <anechoic/apps/format_1/checkpoint_notes.hpp>

namespace anechoic::app::format_1 {

Rules read_rules(const nlohmann::json& notes) {
  return {notes.value("lasers_as_in_format_1", true), !notes.value("plasma_in_layers", false)};
}

void write_rules(nlohmann::json& notes, const Rules& rules, bool has_plasma) {
  notes["lasers_as_in_format_1"] = rules.lasers;
  notes["plasma_in_layers"] = has_plasma && !rules.plasma;
}

void drop_incomparable(nlohmann::json& deck, nlohmann::json& stored) {
  stored.erase("/output/face_energies");
  // Format 1 knew a laser's file by a single number.
  for (auto item = deck.begin(); item != deck.end();) {
    const bool unknown =
        item.key().find("/contents/") != std::string::npos && !stored.contains(item.key());
    item = unknown ? deck.erase(item) : std::next(item);
  }
}

}  // namespace anechoic::app::format_1
