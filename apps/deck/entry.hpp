// Typed access to a parsed deck. A bad value is noted and replaced by a harmless one, so that one
// reading finds every mistake.
#pragma once

#include <anechoic/apps/deck/expression.hpp>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace anechoic::app {

class Document;
struct DeckNode;

/// Every setting that was read, defaults included, by its JSON pointer.
using Resolved = std::map<std::string, std::variant<double, bool, std::string>>;

/// One key of a deck, which may be absent.
class Entry {
 public:
  Entry(Document& document, const DeckNode* node, std::string origin);

  explicit operator bool() const { return node_ != nullptr; }
  bool is_table() const;
  bool is_array() const;
  bool is_text() const;

  /// A key of this table, in any letter case. Keys that nobody asks for are reported as unknown.
  Entry operator[](const std::string& key) const;
  /// The items of an array; anything else stands for an array of itself alone.
  std::vector<Entry> items() const;
  /// Exactly `count` items. After a mistake, or if this is absent, they are absent too.
  std::vector<Entry> items(std::size_t count, const std::string& meaning) const;
  /// The same value, to be recorded as a part of itself.
  Entry recorded_under(const std::string& part) const;

  /// These read the value and record it. Without a fallback the key is required.
  double number(std::optional<double> fallback = {}) const;
  double at_least(double least, std::optional<double> fallback = {}) const;
  double positive(std::optional<double> fallback = {}) const;
  std::int64_t integer(std::int64_t least, std::int64_t most,
                       std::optional<std::int64_t> fallback = {}) const;
  bool boolean(bool fallback) const;
  std::string string(const std::optional<std::string>& fallback = {}) const;
  /// The position of the value among `names`, whatever its letter case.
  std::size_t choice(const std::vector<std::string>& names,
                     std::optional<std::size_t> fallback = {}) const;
  /// The same for a key that older checkpoints lack: the first name is not recorded.
  std::size_t later_choice(const std::vector<std::string>& names, std::size_t fallback = 0) const;
  /// boolean() for a key that older checkpoints lack: it is recorded only if true.
  bool later_flag() const;
  /// One number or any number of them, none of which is recorded.
  std::vector<double> numbers(std::optional<double> fallback = {}) const;
  /// A number, a formula of these variables, or a Python function of some of them.
  Formula formula(const std::vector<std::string>& variables,
                  std::optional<double> fallback = {}) const;

  /// Records a value that was derived from other keys.
  void record(double value) const;
  /// Takes this key out of the record.
  void forget() const;

  /// Notes a mistake, and its remedy, unless this key already has one.
  void fail(const std::string& message) const;
  /// Notes a mistake if an angle in degrees is given in mrad.
  void require_degrees() const;
  /// Runs a check, and notes an InputError from it as a mistake.
  void attempt(const std::function<void()>& check) const;
  void warn(const std::string& message) const;
  /// Whether this key, and all below it apart from some of its own keys, have no mistake so far.
  bool sound(const std::vector<std::string>& apart_from = {}) const;

  /// "deck.toml:12: grid.cells"
  std::string where() const;

 private:
  Entry child(const DeckNode* node, const std::string& path, const std::string& part) const;
  bool present(bool optional, const char* wanted) const;

  Document* document_;
  const DeckNode* node_;
  std::string origin_;
  std::string path_;
  std::string pointer_;
};

}  // namespace anechoic::app
