#include <algorithm>
#include <anechoic/apps/deck/document.hpp>
#include <anechoic/apps/support/format.hpp>
#include <anechoic/apps/support/input_error.hpp>
#include <cmath>

namespace anechoic::app {
namespace {

// units.wavelength is evaluated like a constant. The space in its name hides it from formulas.
const char* const wavelength = "units wavelength";
constexpr int max_constant_depth = 100;
constexpr std::size_t max_constants = 1000;
constexpr std::size_t max_reported_mistakes = 50;

std::vector<std::string> built_in_names() { return {"pi", "um", "mm", "fs", "per_cm3"}; }

/// A unit in SI, and what it measures. A deck's own constant of such a name wins.
struct Unit {
  enum class Of { charge, energy, length, time, angle } of;
  double size;
};

const std::map<std::string, Unit>& further_units() {
  using Of = Unit::Of;
  constexpr double volt = Units::elementary_charge;
  static const std::map<std::string, Unit> all{
      {"pC", {Of::charge, 1e-12}},       {"nC", {Of::charge, 1e-9}},
      {"eV", {Of::energy, volt}},        {"keV", {Of::energy, 1e3 * volt}},
      {"MeV", {Of::energy, 1e6 * volt}}, {"GeV", {Of::energy, 1e9 * volt}},
      {"nm", {Of::length, 1e-9}},        {"cm", {Of::length, 1e-2}},
      {"ps", {Of::time, 1e-12}},         {"mrad", {Of::angle, 1e-3}}};
  return all;
}

double in_normalised_units(const Unit& unit, const Units& units) {
  const std::array scales{Units::elementary_charge * units.density() * std::pow(units.length(), 3),
                          Units::electron_mass * Units::light_speed * Units::light_speed,
                          units.length(), units.time(), 1.0};
  return unit.size / scales.at(static_cast<std::size_t>(unit.of));
}

}  // namespace

Document::Document(DeckNode root) : root_(std::move(root)) {
  constants_.emplace(wavelength, Constant{this->root()["units"]["wavelength"], {}});
  const Entry table = this->root()["constants"];
  if (table && !table.is_table()) table.fail("must be a table; begin it with [constants]");
  if (table.is_table()) {
    const std::vector<DeckNode>& nodes = root_.find("constants")->children;
    if (nodes.size() > max_constants) {
      throw InputError(
          text(table.where(), ": a deck may have ", max_constants, " constants at most"));
    }
    const std::vector<std::string> built_in = built_in_names();
    for (const DeckNode& node : nodes) {
      const Entry entry = table[node.key];
      if (!is_identifier(node.key)) {
        entry.fail("a name takes letters, digits and _, and begins with no digit");
      } else if (std::count(built_in.begin(), built_in.end(), node.key) > 0) {
        entry.fail("this name is built in; remove or rename the constant");
      } else {
        constants_.emplace(node.key, Constant{entry, {}});
      }
    }
  }
  for (auto& [name, constant] : constants_) evaluate(name, constant);
}

Units Document::units() { return {constants_.at(wavelength).value.value_or(Units{}.wavelength)}; }

void Document::evaluate(const std::string& name, Constant& constant) {
  if (constant.value || !constant.entry.sound()) return;
  if (constant.evaluating) {
    constant.entry.fail("is defined in terms of itself; give one constant in the circle a value");
    return;
  }
  if (evaluation_depth_ >= max_constant_depth) {
    constant.entry.fail(
        text("constants may refer to each other ", max_constant_depth, " deep at most"));
    return;
  }
  constant.evaluating = true;
  ++evaluation_depth_;
  const double value =
      name == wavelength ? constant.entry.positive(Units{}.wavelength) : constant.entry.number();
  --evaluation_depth_;
  constant.evaluating = false;
  if (constant.entry.sound()) constant.value = value;
}

std::optional<double> Document::look_up(const std::string& name) {
  if (name == "pi") return pi;
  if (name == "um") return 1e-6 / Units{*look_up(wavelength)}.length();
  if (name == "mm") return 1e-3 / Units{*look_up(wavelength)}.length();
  if (name == "fs") return 1e-15 / Units{*look_up(wavelength)}.time();
  if (name == "per_cm3") return 1e6 / Units{*look_up(wavelength)}.density();
  const auto found = constants_.find(name);
  if (found == constants_.end()) {
    const auto unit = further_units().find(name);
    if (unit == further_units().end()) return {};
    return in_normalised_units(unit->second, Units{*look_up(wavelength)});
  }
  found->second.used = true;
  evaluate(name, found->second);
  if (!found->second.value) throw AlreadyReported{};
  return found->second.value;
}

Scope Document::scope(const std::vector<std::string>& variables) {
  const auto names = [this] {
    std::vector<std::string> all = built_in_names();
    for (const auto& unit : further_units()) {
      if (constants_.count(unit.first) == 0) all.push_back(unit.first);
    }
    for (const auto& constant : constants_) {
      if (constant.first != wavelength) all.push_back(constant.first);
    }
    return all;
  };
  return {variables, [this](const std::string& name) { return look_up(name); }, names};
}

void Document::report_unknown_keys() {
  for (const auto& [table, visit] : visits_) {
    std::set<const DeckNode*> known;
    for (const std::string& key : visit.asked) known.insert(table->find(key));
    for (const DeckNode& node : table->children) {
      if (known.count(&node) > 0) continue;
      const bool twice = known.count(table->find(lower_case(node.key))) > 0;
      mistakes_.push_back({visit.path.empty() ? node.key : visit.path + "." + node.key, node.origin,
                           twice ? "is given twice, in different letter case; remove one"
                                 : "unknown key; " + suggestion(node.key, visit.asked)});
    }
  }
  // A constant from --set must be used, or else a misspelt one would run the deck unchanged.
  std::vector<std::string> used;
  for (const auto& [name, constant] : constants_) {
    if (constant.used && name != wavelength) used.push_back(name);
  }
  for (const auto& [name, constant] : constants_) {
    const bool overridden = constant.entry.where().rfind(command_line_origin, 0) == 0;
    if (overridden && !constant.used && name != wavelength && mistakes_.empty()) {
      constant.entry.fail("no formula uses this constant; " + suggestion(name, used));
    }
  }
}

void Document::finish() {
  report_unknown_keys();
  if (mistakes_.empty()) return;
  // Origins differ only in their line numbers, so the shorter one comes first.
  std::stable_sort(mistakes_.begin(), mistakes_.end(), [](const Mistake& a, const Mistake& b) {
    return std::pair(a.origin.size(), a.origin) < std::pair(b.origin.size(), b.origin);
  });
  std::vector<std::string> lines;
  if (mistakes_.size() > 1) lines.push_back(text("the deck has ", mistakes_.size(), " mistakes"));
  mistakes_.resize(std::min(mistakes_.size(), max_reported_mistakes));
  for (const Mistake& mistake : mistakes_) {
    lines.push_back(text(mistake.origin, ": ", mistake.path, mistake.path.empty() ? "" : ": ",
                         mistake.message));
  }
  throw InputError(join(lines, "\n  "));
}

}  // namespace anechoic::app
