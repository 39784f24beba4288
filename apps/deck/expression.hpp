// Makes formulas of a deck's texts, and of the Python functions that take their place.
#pragma once

#include <anechoic/apps/support/formula.hpp>
#include <optional>

namespace anechoic::app {

/// What a formula may refer to.
struct Scope {
  /// In the order of a point's coordinates. An empty name skips one.
  std::vector<std::string> variables;
  std::function<std::optional<double>(const std::string&)> constant;
  /// The names that an error may suggest.
  std::function<std::vector<std::string>()> constant_names;
};

/// A caller's function of whole arrays.
struct ArrayFunction {
  std::vector<std::string> parameters;
  /// Takes a column for each parameter, and returns one of the same length.
  std::function<std::vector<double>(std::vector<std::vector<double>>)> call;
};

/// Throws InputError with the cause alone. `where` names the key in later errors.
Formula parse_formula(const std::string& formula, const Scope& scope, std::string where);
/// The same for a function whose parameters name some of the variables.
Formula wrap_function(const ArrayFunction& function, const std::vector<std::string>& variables,
                      std::string where);

std::string muparser_version();

}  // namespace anechoic::app
