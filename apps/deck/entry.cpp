#include <algorithm>
#include <anechoic/apps/deck/document.hpp>
#include <anechoic/apps/support/format.hpp>
#include <anechoic/apps/support/input_error.hpp>
#include <cmath>

namespace anechoic::app {
namespace {

using Type = DeckNode::Type;

/// "Silver Müller" and "silver_muller" both become "silver-muller".
std::string canonical_name(const std::string& typed) {
  std::string name = lower_case(typed);
  name.erase(0, name.find_first_not_of(' '));
  name.erase(name.find_last_not_of(' ') + 1);
  std::replace_if(
      name.begin(), name.end(), [](char c) { return c == '_' || c == ' '; }, '-');
  for (const std::string umlaut : {"ü", "Ü"}) {
    if (const auto at = name.find(umlaut); at != std::string::npos)
      name.replace(at, umlaut.size(), "u");
  }
  return name;
}

}  // namespace

Entry::Entry(Document& document, const DeckNode* node, std::string origin)
    : document_(&document), node_(node), origin_(std::move(origin)) {}

bool Entry::is_table() const { return node_ != nullptr && node_->type == Type::table; }
bool Entry::is_array() const { return node_ != nullptr && node_->type == Type::array; }
bool Entry::is_text() const { return node_ != nullptr && node_->type == Type::text; }

Entry Entry::child(const DeckNode* node, const std::string& path, const std::string& part) const {
  Entry entry(*document_, node, node != nullptr ? node->origin : origin_);
  entry.path_ = path;
  entry.pointer_ = pointer_ + "/" + part;
  return entry;
}

Entry Entry::operator[](const std::string& key) const {
  if (*this && !is_table()) fail("must be a table, with keys such as " + key);
  if (is_table()) {
    Document::Visit& visit = document_->visits_[node_];
    visit.path = path_;
    if (std::count(visit.asked.begin(), visit.asked.end(), key) == 0) visit.asked.push_back(key);
  }
  return child(is_table() ? node_->find(key) : nullptr, path_.empty() ? key : path_ + "." + key,
               key);
}

std::vector<Entry> Entry::items() const {
  if (!*this) return {};
  if (!is_array()) return {recorded_under("0")};
  std::vector<Entry> all;
  for (const DeckNode& item : node_->children) {
    all.push_back(child(&item, text(path_, "[", all.size(), "]"), std::to_string(all.size())));
  }
  return all;
}

std::vector<Entry> Entry::items(std::size_t count, const std::string& meaning) const {
  if (is_array() && node_->children.size() == count) return items();
  if (*this) fail(text("must be a list of ", count, ": ", meaning));
  std::vector<Entry> absent;
  for (std::size_t n = 0; n < count; ++n)
    absent.push_back(child(nullptr, path_, std::to_string(n)));
  return absent;
}

Entry Entry::recorded_under(const std::string& part) const { return child(node_, path_, part); }

bool Entry::present(bool optional, const char* wanted) const {
  if (!*this && !optional) fail(text("is missing; give ", wanted));
  return node_ != nullptr;
}

Formula Entry::formula(const std::vector<std::string>& variables,
                       std::optional<double> fallback) const {
  Formula result(fallback.value_or(1));
  if (present(fallback.has_value(), variables.empty() ? "a number" : "a number or a formula")) {
    try {
      const bool function = node_->type == Type::function && !variables.empty();
      if (node_->type != Type::number && !is_text() && !function) {
        throw InputError("must be a number, or a formula in quotes");
      }
      if (!std::isfinite(node_->number)) {
        throw InputError(text("is ", std::isnan(node_->number) ? "NaN" : "infinite",
                              "; it must be a finite number"));
      }
      result = function ? wrap_function(node_->function, variables, where())
                        : parse_formula(is_text() ? node_->text : exact(node_->number),
                                        document_->scope(variables), where());
      if (function) document_->functions_[pointer_] = result;
    } catch (const InputError& error) {
      fail(error.what());
    } catch (const Document::AlreadyReported&) {
      document_->failed_paths_.insert(path_);
    }
  }
  if (result.constant()) {
    record(result());
  } else {
    document_->resolved_[pointer_] = result.definition();
  }
  return result;
}

double Entry::number(std::optional<double> fallback) const { return formula({}, fallback)(); }

double Entry::at_least(double least, std::optional<double> fallback) const {
  const double value = number(fallback);
  if (value < least) fail(text("is ", value, "; it must be at least ", least));
  return std::max(value, least);
}

double Entry::positive(std::optional<double> fallback) const {
  const double value = number(fallback);
  if (value <= 0) fail(text("is ", value, "; it must be positive"));
  return value > 0 ? value : 1;
}

std::int64_t Entry::integer(std::int64_t least, std::int64_t most,
                            std::optional<std::int64_t> fallback) const {
  const double value =
      number(fallback ? std::optional(static_cast<double>(*fallback)) : std::nullopt);
  const double whole = std::round(value);
  if (std::abs(value - whole) > 1e-9 + 1e-14 * std::abs(value)) {
    fail(text("is ", exact(value), "; it must be a whole number, which rint(...) gives"));
  } else if (whole < static_cast<double>(least) || whole > static_cast<double>(most)) {
    fail(text("is ", exact(whole), "; it must be from ", least, " to ", most));
  } else {
    record(whole);
    return static_cast<std::int64_t>(whole);
  }
  return least;
}

bool Entry::boolean(bool fallback) const {
  bool value = fallback;
  if (*this)
    value = node_->type == Type::boolean ? node_->number != 0 : choice({"false", "true"}) == 1;
  document_->resolved_[pointer_] = value;
  return value;
}

std::string Entry::string(const std::optional<std::string>& fallback) const {
  if (present(fallback.has_value(), "a text") && !is_text()) fail("must be a text in quotes");
  std::string value = is_text() ? node_->text : fallback.value_or("");
  document_->resolved_[pointer_] = value;
  return value;
}

std::size_t Entry::choice(const std::vector<std::string>& names,
                          std::optional<std::size_t> fallback) const {
  const std::string choices = "one of " + join(names, ", ");
  std::size_t chosen = fallback.value_or(0);
  if (present(fallback.has_value(), choices.c_str())) {
    // Two species' names may differ in letter case alone.
    auto found = std::find(names.begin(), names.end(), node_->text);
    if (found == names.end()) {
      found = std::find_if(names.begin(), names.end(), [&](const std::string& name) {
        return canonical_name(name) == canonical_name(node_->text);
      });
    }
    if (!is_text()) {
      fail("must be " + choices + ", in quotes");
    } else if (found == names.end()) {
      fail(text("\"", node_->text, "\" is not known; ", suggestion(node_->text, names)));
    } else {
      chosen = found - names.begin();
    }
  }
  document_->resolved_[pointer_] = names[chosen];
  return chosen;
}

void Entry::record(double value) const { document_->resolved_[pointer_] = value; }

std::size_t Entry::later_choice(const std::vector<std::string>& names, std::size_t fallback) const {
  const std::size_t chosen = choice(names, fallback);
  if (chosen == 0) forget();
  return chosen;
}

bool Entry::later_flag() const {
  const bool value = boolean(false);
  if (!value) forget();
  return value;
}

std::vector<double> Entry::numbers(std::optional<double> fallback) const {
  if (*this && node_->type == Type::column) return *node_->column;
  std::vector<double> values;
  for (const Entry& item : is_array() ? items() : std::vector{*this}) {
    values.push_back(item.number(fallback));
    item.forget();
  }
  return values;
}

void Entry::require_degrees() const {
  const auto holds = [&](const char* word) {
    return is_text() && node_->text.find(word) != std::string::npos;
  };
  if (holds("mrad") && !holds("180") && !holds("degrees") &&
      document_->constants_.count("mrad") == 0)
    fail("is in degrees, and mrad is 0.001; multiply it by 180/pi");
}

void Entry::forget() const {
  document_->resolved_.erase(pointer_);
  document_->functions_.erase(pointer_);
}

void Entry::fail(const std::string& message) const {
  if (document_->failed_paths_.insert(path_).second) {
    document_->mistakes_.push_back({path_, origin_, message});
  }
}

void Entry::attempt(const std::function<void()>& check) const {
  try {
    check();
  } catch (const InputError& error) {
    const std::string message = error.what();
    // The message may begin with "origin: key: ", for this key or one below it.
    const std::size_t key = message.find(": " + path_);
    const std::size_t end = key == std::string::npos ? key : message.find(": ", key + 2);
    if (end == std::string::npos || message.find(": ") != key) return fail(message);
    Entry named = *this;
    named.origin_ = message.substr(0, key);
    named.path_ = message.substr(key + 2, end - key - 2);
    named.fail(message.substr(end + 2));
  }
}

void Entry::warn(const std::string& message) const {
  document_->warnings_.push_back(where() + ": " + message);
}

bool Entry::sound(const std::vector<std::string>& apart_from) const {
  const std::set<std::string>& failed = document_->failed_paths_;
  for (auto path = failed.lower_bound(path_); path != failed.end() && path->rfind(path_, 0) == 0;
       ++path) {
    const std::string below = path_.empty() ? "." + *path : path->substr(path_.size());
    if (below.empty() || below[0] == '[') return false;
    const std::string key = below.substr(1, below.find_first_of(".[", 1) - 1);
    if (below[0] == '.' && std::count(apart_from.begin(), apart_from.end(), key) == 0) return false;
  }
  return true;
}

std::string Entry::where() const { return origin_ + ": " + path_; }

}  // namespace anechoic::app
