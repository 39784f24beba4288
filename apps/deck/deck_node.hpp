// A deck as a plain tree that remembers where each value came from.
#pragma once

#include <string>
#include <vector>

namespace anechoic::app {

struct DeckNode {
  enum class Type { table, array, number, text, boolean, date };

  Type type = Type::table;
  std::string key;
  std::string origin;  ///< "deck.toml:12" or "--set"
  double number = 0;
  std::string text;
  std::vector<DeckNode> children;

  /// The child with this key: an exact match first, then one in another letter case.
  const DeckNode* find(const std::string& wanted) const;
};

inline constexpr const char* command_line_origin = "--set";

/// Parses TOML and applies KEY=VALUE overrides. Throws InputError.
DeckNode parse_deck(const std::string& toml, const std::string& name,
                    const std::vector<std::string>& overrides);

}  // namespace anechoic::app
