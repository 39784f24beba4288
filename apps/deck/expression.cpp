#include <muParser.h>

#include <algorithm>
#include <anechoic/apps/deck/expression.hpp>
#include <anechoic/apps/deck/formula_language.hpp>
#include <anechoic/apps/support/format.hpp>
#include <anechoic/apps/support/input_error.hpp>
#include <cctype>
#include <cmath>
#include <utility>

namespace anechoic::app {
namespace {

constexpr std::size_t max_formula_length = 4096;

/// The same for all spellings of a formula. Checkpoints hold it, so it must stay as it is.
std::string normalised(std::string formula) {
  if (formula.size() > max_formula_length) {
    throw InputError(text("a formula may be ", max_formula_length,
                          " characters long at most; move parts of it to [constants]"));
  }
  std::replace_if(
      formula.begin(), formula.end(), [](unsigned char c) { return std::isspace(c); }, ' ');
  const std::array<std::pair<std::string, std::string>, 3> spellings{
      {{"**", "^"}, {"\u2212", "-"}, {" (", "("}}};
  for (const auto& [typed, meant] : spellings) {
    for (auto at = formula.find(typed); at != std::string::npos; at = formula.find(typed)) {
      formula.replace(at, typed.size(), meant);
    }
  }
  return formula;
}

/// Also gives the parser the functions that it will call.
std::string translate(const std::string& formula, mu::Parser& parser) {
  std::string translated = to_muparser(formula);
  parser.ClearConst();
  parser.ClearFun();
  for (const FormulaFunction& function : formula_functions()) {
    const std::string& name = function.names.front();
    if (translated.find(name + "(") == std::string::npos) continue;
    if (function.of_one != nullptr) parser.DefineFun(name, function.of_one);
    if (function.of_two != nullptr) parser.DefineFun(name, function.of_two);
    if (function.of_three != nullptr) parser.DefineFun(name, function.of_three);
    if (function.of_any != nullptr) parser.DefineFun(name, function.of_any);
  }
  // It would turn (x − 10)/6 into x/6 − 10/6, which is not 0 at x = 10.
  parser.EnableOptimizer(false);
  return translated;
}

/// muparser's byte code, with the variables that it reads.
struct Compiled {
  mu::Parser parser;
  std::vector<double> variables;
  int used = 0;
  std::string definition;

  void bind(const std::string& name, const Scope& scope) {
    const auto variable = std::find(scope.variables.begin(), scope.variables.end(), name);
    const std::optional<double> value = scope.constant(name);
    if (variable != scope.variables.end()) {
      if (value) throw InputError(text("\"", name, "\" is a variable here; rename the constant"));
      const auto number = variable - scope.variables.begin();
      parser.DefineVar(name, &variables.at(number));
      used |= 1 << number;
    } else if (value) {
      parser.DefineConst(name, *value);
      if (name != "pi") definition += "; " + name + " = " + exact(*value);
    } else {
      std::vector<std::string> known = scope.constant_names();
      std::copy_if(scope.variables.begin(), scope.variables.end(), std::back_inserter(known),
                   [](const std::string& candidate) { return !candidate.empty(); });
      throw InputError(text("\"", name, "\" is not known here; ", suggestion(name, known)));
    }
  }

  /// Neighbouring points often differ only in variables that the formula does not read.
  void evaluate(const Formula::Points& points, double* out) {
    for (std::size_t n = 0; n < points.count; ++n) {
      bool changed = n == 0;
      for (std::size_t k = 0; used >> k != 0; ++k) {
        if ((used >> k & 1) == 0) continue;
        const double next = points[n][k];
        changed = changed || next != variables[k] || next == 0;  // Zeros may differ in sign.
        variables[k] = next;
      }
      out[n] = changed ? parser.Eval() : out[n - 1];
    }
  }
};

}  // namespace

Formula parse_formula(const std::string& formula, const Scope& scope, std::string where) {
  const auto compiled = std::make_shared<Compiled>();
  mu::Parser& parser = compiled->parser;
  compiled->variables.resize(scope.variables.size());
  compiled->definition = normalised(formula);
  double value = 0;
  try {
    parser.SetExpr(translate(formula, parser));
    const mu::varmap_type names = parser.GetUsedVar();
    for (const auto& name : names) compiled->bind(name.first, scope);
    value = parser.Eval();
  } catch (const mu::Parser::exception_type& error) {
    throw InputError(text("cannot read \"", formula, "\": ", error.GetMsg()));
  }
  if (compiled->used == 0 && !std::isfinite(value)) {
    throw InputError(text("\"", formula, "\" is ", std::isnan(value) ? "NaN" : "infinite",
                          "; it must be a finite number"));
  }
  return {
      [compiled](const Formula::Points& points, double* out) { compiled->evaluate(points, out); },
      compiled->used, scope.variables, std::move(where), compiled->definition};
}

Formula wrap_function(const ArrayFunction& function, const std::vector<std::string>& variables,
                      std::string where) {
  std::vector<std::size_t> taken;
  int used = 0;
  for (const std::string& name : function.parameters) {
    taken.push_back(std::find(variables.begin(), variables.end(), name) - variables.begin());
    if (taken.back() == variables.size()) {
      std::vector<std::string> known = variables;
      known.erase(std::remove(known.begin(), known.end(), ""), known.end());
      throw InputError(text("the function's parameter \"", name,
                            "\" is not known here; name them from ", join(known, ", ")));
    }
    used |= 1 << taken.back();
  }
  const auto kernel = [taken, call = function.call](const Formula::Points& points, double* out) {
    std::vector columns(taken.size(), std::vector<double>(points.count));
    for (std::size_t n = 0; n < points.count; ++n) {
      for (std::size_t k = 0; k < taken.size(); ++k) columns[k][n] = points[n][taken[k]];
    }
    const std::vector<double> values = call(std::move(columns));
    for (std::size_t n = 0; n < points.count; ++n) out[n] = values.at(n);
  };
  return {kernel, used, variables, std::move(where),
          "a function of " + join(function.parameters, ", ")};
}

std::string muparser_version() { return mu::ParserVersion; }

}  // namespace anechoic::app
