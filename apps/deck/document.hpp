// One reading of a deck: its constants, the keys asked for, and the mistakes found.
#pragma once

#include <anechoic/apps/deck/deck_node.hpp>
#include <anechoic/apps/deck/entry.hpp>
#include <anechoic/core/units.hpp>
#include <map>
#include <set>

namespace anechoic::app {

class Document {
 public:
  /// Evaluates [units] and [constants].
  explicit Document(DeckNode root);

  Entry root() { return {*this, &root_, root_.origin}; }
  Units units();

  /// Throws InputError with all mistakes, unknown keys among them.
  void finish();

  const Resolved& resolved() const { return resolved_; }
  /// The settings that are Python functions, by the same pointers as resolved().
  const std::map<std::string, Formula>& functions() const { return functions_; }
  const std::vector<std::string>& warnings() const { return warnings_; }

 private:
  friend class Entry;

  /// Thrown past a formula that uses a constant whose own mistake has been noted.
  struct AlreadyReported {};

  struct Constant {
    Entry entry;
    std::optional<double> value;
    bool evaluating = false;
    bool used = false;
  };

  struct Mistake {
    std::string path;
    std::string origin;
    std::string message;
  };

  struct Visit {
    std::string path;
    std::vector<std::string> asked;
  };

  Scope scope(const std::vector<std::string>& variables);
  std::optional<double> look_up(const std::string& name);
  void evaluate(const std::string& name, Constant& constant);
  void report_unknown_keys();

  DeckNode root_;
  std::map<std::string, Constant> constants_;
  int evaluation_depth_ = 0;
  std::map<const DeckNode*, Visit> visits_;
  std::vector<Mistake> mistakes_;
  std::set<std::string> failed_paths_;
  std::vector<std::string> warnings_;
  Resolved resolved_;
  std::map<std::string, Formula> functions_;
};

}  // namespace anechoic::app
