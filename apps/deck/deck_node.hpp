// A deck as a plain tree that remembers where each value came from.
#pragma once

#include <anechoic/apps/deck/expression.hpp>
#include <optional>
#include <string>
#include <vector>

namespace anechoic::app {

struct DeckNode {
  enum class Type { table, array, number, text, boolean, date, function, column };

  Type type = Type::table;
  std::string key;
  std::string origin;  ///< "deck.toml:12" or "--set"
  double number = 0;
  std::string text;
  std::vector<DeckNode> children;
  ArrayFunction function{};
  std::shared_ptr<const std::vector<double>> column{};  ///< A NumPy array of particles' values.

  /// The child with this key: an exact match first, then one in another letter case.
  const DeckNode* find(const std::string& wanted) const;
};

inline constexpr const char* command_line_origin = "--set";

/// A new value for a key such as laser[0].a0, or none to remove it.
struct Override {
  std::string key;
  std::optional<DeckNode> value;
};

/// A deck as its user gives it.
struct DeckOptions {
  std::string path;
  std::vector<Override> overrides;
  std::optional<DeckNode> tree{};  ///< If given, no file is read, and `path` is only a name.
};

/// All three throw InputError for bad text or a key that cannot be set.
DeckNode parse_deck(const std::string& toml, const std::string& name);
Override parse_override(const std::string& assignment);
void apply_overrides(DeckNode& root, const std::vector<Override>& overrides);

}  // namespace anechoic::app
