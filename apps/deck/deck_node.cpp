#include <toml++/toml.h>

#include <algorithm>
#include <anechoic/apps/deck/deck_node.hpp>
#include <anechoic/apps/deck/deck_text.hpp>
#include <anechoic/apps/support/format.hpp>
#include <anechoic/apps/support/input_error.hpp>
#include <charconv>

namespace anechoic::app {
namespace {

using Type = DeckNode::Type;

DeckNode convert(const toml::node& node, const std::string& name) {
  DeckNode converted;
  converted.origin = name == command_line_origin ? name : text(name, ":", node.source().begin.line);
  if (const auto* table = node.as_table()) {
    for (const auto& [key, value] : *table) {
      converted.children.push_back(convert(value, name));
      converted.children.back().key = key.str();
    }
  } else if (const auto* array = node.as_array()) {
    converted.type = Type::array;
    for (const toml::node& item : *array) converted.children.push_back(convert(item, name));
  } else if (const auto* string = node.as_string()) {
    converted.type = Type::text;
    converted.text = string->get();
  } else if (const auto* integer = node.as_integer()) {
    converted.type = Type::number;
    converted.number = static_cast<double>(integer->get());
  } else if (const auto* real = node.as_floating_point()) {
    converted.type = Type::number;
    converted.number = real->get();
  } else if (const auto* boolean = node.as_boolean()) {
    converted.type = Type::boolean;
    converted.number = boolean->get() ? 1 : 0;
  } else {
    converted.type = Type::date;
  }
  return converted;
}

std::string explain(const toml::parse_error& error, const std::string& toml,
                    const std::string& name) {
  std::istringstream lines(toml);
  std::string line;
  for (toml::source_index n = 0; n < error.source().begin.line; ++n) std::getline(lines, line);
  const std::size_t column = error.source().begin.column;
  const bool comma = column > 1 && column < line.size() && line[column - 1] == ',' &&
                     std::isdigit(static_cast<unsigned char>(line[column])) != 0;
  std::string hint = "A deck is TOML: key = value, with names and formulas in \"straight quotes\".";
  if (comma) hint = "This looks like a decimal comma; write a point.";
  for (const LookAlike& sign : look_alikes()) {
    if (line.substr(0, line.find('#')).find(sign.pasted) != std::string::npos)
      hint =
          text("This line has ", sign.name, "; outside quotes, type \"", sign.plain, "\" for it.");
  }
  return text(name, ":", error.source().begin.line, ": ", error.description(), "\n    ",
              line.substr(0, 200), "\n    ", hint);
}

DeckNode override_value(const std::string& value) {
  const std::string toml = "value = " + value;
  check_nesting(toml, command_line_origin);
  try {
    const toml::table parsed = toml::parse(toml);
    if (parsed.size() == 1) return convert(*parsed.get("value"), command_line_origin);
  } catch (const toml::parse_error&) {  // A bare word is a string.
  }
  return {Type::text, "", command_line_origin, 0, value, {}};
}

std::string trimmed(const std::string& word) {
  const auto first = word.find_first_not_of(" \t");
  return first == std::string::npos ? ""
                                    : word.substr(first, word.find_last_not_of(" \t") + 1 - first);
}

std::vector<std::string> split_key(std::string key) {
  key.erase(std::remove(key.begin(), key.end(), ']'), key.end());
  std::replace(key.begin(), key.end(), '[', '.');
  std::vector<std::string> parts = split(key + ".", '.');
  for (std::string& part : parts) part = trimmed(part);
  return parts;
}

/// The position of a child, which is added if a table lacks it.
std::size_t locate(DeckNode& parent, const std::string& part, const std::string& key) {
  if (parent.type == Type::array) {
    std::size_t index = parent.children.size();
    const char* end = part.data() + part.size();
    if (std::from_chars(part.data(), end, index).ptr == end && index < parent.children.size()) {
      return index;
    }
    throw InputError(text("--set ", key, ": ", parent.key, " is a list of ", parent.children.size(),
                          "; pick an item as in ", parent.key, "[0]"));
  }
  if (parent.type != Type::table) {
    throw InputError(
        text("--set ", key, ": ", parent.key, " is a single value; set the whole of it"));
  }
  const DeckNode* found = parent.find(part);
  const bool case_matters = lower_case(parent.key) == "constants";
  if (found != nullptr && (!case_matters || found->key == part)) {
    return found - parent.children.data();
  }
  parent.children.push_back({Type::table, part, command_line_origin, 0, "", {}});
  return parent.children.size() - 1;
}

[[noreturn]] void refuse_form(const std::string& given) {
  throw InputError("--set " + given + ": write KEY=VALUE, as in --set maxwell.pml.cells=20");
}

void apply_override(DeckNode& root, const Override& change) {
  const std::string& key = change.key;
  const std::vector<std::string> parts = split_key(key);
  if (parts.size() > max_deck_nesting || std::count(parts.begin(), parts.end(), "") > 0)
    refuse_form(key);
  DeckNode* parent = &root;
  for (std::size_t n = 0; n + 1 < parts.size(); ++n) {
    const std::size_t position = locate(*parent, parts[n], key);
    parent = &parent->children[position];
  }
  const std::size_t known = parent->children.size();
  const std::size_t position = locate(*parent, parts.back(), key);
  if (!change.value) {
    if (position == known) throw InputError("--set " + key + "=: there is no such key to remove");
    parent->children.erase(parent->children.begin() + static_cast<std::ptrdiff_t>(position));
    return;
  }
  DeckNode replacement = *change.value;
  replacement.key = parent->children[position].key;
  parent->children[position] = std::move(replacement);
}

bool is_set(const DeckNode& node) {
  return node.origin == command_line_origin ||
         std::any_of(node.children.begin(), node.children.end(), is_set);
}

/// A key from --set replaces those of the deck itself that it would clash with.
void drop_rivals(DeckNode& table) {
  static const std::vector<std::pair<std::string, std::vector<std::string>>> rivals{
      {"steps", {"end"}},
      {"dt", {"cfl"}},
      {"echo", {"cells"}},
      {"a0", {"energy"}},
      {"profile",
       {"waist", "duration", "spot", "spot_order", "pulse", "pulse_order", "ramp", "gdd"}},
      {"file",
       {"a0", "energy", "frequency", "waist", "duration", "phase", "polarization", "profile",
        "spot", "spot_order", "pulse", "pulse_order", "ramp", "gdd"}}};
  for (const auto& [key, others] : rivals) {
    for (const std::string& other : others) {
      const DeckNode* a = table.find(key);
      const DeckNode* b = table.find(other);
      if (a == nullptr || b == nullptr || is_set(*a) == is_set(*b)) continue;
      // A key from --set that gives a whole pulse replaces its parts, but not the other way round.
      if (is_set(*b) && others.size() > 1) continue;
      table.children.erase(table.children.begin() + ((is_set(*a) ? b : a) - table.children.data()));
    }
  }
  for (DeckNode& child : table.children) {
    if (lower_case(child.key) != "constants") drop_rivals(child);
  }
}

}  // namespace

const DeckNode* DeckNode::find(const std::string& wanted) const {
  const DeckNode* found = nullptr;
  for (const DeckNode& child : children) {
    if (child.key == wanted) return &child;
    if (child.key.size() == wanted.size() && lower_case(child.key) == lower_case(wanted))
      found = &child;
  }
  return found;
}

DeckNode parse_deck(const std::string& toml, const std::string& name) {
  check_nesting(toml, name);
  DeckNode root;
  try {
    root = convert(toml::parse(toml), name);
  } catch (const toml::parse_error& error) {
    throw InputError(explain(error, toml, name));
  }
  root.origin = name;
  return root;
}

Override parse_override(const std::string& assignment) {
  const std::size_t equals = assignment.find('=');
  if (equals == std::string::npos) refuse_form(assignment);
  const std::string value = trimmed(assignment.substr(equals + 1));
  return {assignment.substr(0, equals),
          value.empty() ? std::nullopt : std::optional(override_value(value))};
}

void apply_overrides(DeckNode& root, const std::vector<Override>& overrides) {
  for (const Override& change : overrides) apply_override(root, change);
  if (!overrides.empty()) drop_rivals(root);
}

}  // namespace anechoic::app
