#include <muParser.h>
#include <anechoic/apps/support/array_function.hpp>

#include <algorithm>
#include <anechoic/apps/deck/expression.hpp>
#include <anechoic/apps/deck/formula_functions.hpp>
#include <anechoic/apps/deck/formula_syntax.hpp>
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
  std::string translated = to_muparser(formula, find_function);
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

}  // namespace

struct Expression::Compiled {
  mu::Parser parser;
  std::function<double(const Arguments&)> function;  ///< Instead.
  std::shared_ptr<ArrayFunction> of_arrays;          ///< Or this.
  std::vector<std::size_t> parameters;               ///< The arguments that it takes.
  std::array<double, 8> arguments{};
  std::array<std::string, 8> names;
  int used = 0;
  std::string definition;

  double evaluate() {
    if (!of_arrays) return parser.Eval();
    ArrayFunction::Arguments taken{};
    for (std::size_t n = 0; n < parameters.size(); ++n) taken.at(n) = arguments[parameters[n]];
    return (*of_arrays)(taken);
  }

  void bind(const std::string& name, const Scope& scope) {
    const auto variable = std::find(scope.variables.begin(), scope.variables.end(), name);
    const std::optional<double> value = scope.constant(name);
    if (variable != scope.variables.end()) {
      if (value) throw InputError(text("\"", name, "\" is a variable here; rename the constant"));
      const auto argument = variable - scope.variables.begin();
      parser.DefineVar(name, &arguments.at(argument));
      names.at(argument) = name;
      used |= 1 << argument;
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
};

Expression::Expression(double value) : value_(value) {}

Expression::Expression(const std::string& formula, const Scope& scope, std::string where)
    : compiled_(std::make_shared<Compiled>()), where_(std::move(where)) {
  mu::Parser& parser = compiled_->parser;
  compiled_->definition = normalised(formula);
  try {
    parser.SetExpr(translate(formula, parser));
    const mu::varmap_type names = parser.GetUsedVar();
    for (const auto& name : names) compiled_->bind(name.first, scope);
    value_ = parser.Eval();
  } catch (const mu::Parser::exception_type& error) {
    throw InputError(text("cannot read \"", formula, "\": ", error.GetMsg()));
  }
  if (compiled_->used != 0) return;
  compiled_.reset();
  if (!std::isfinite(value_)) {
    throw InputError(text("\"", formula, "\" is ", std::isnan(value_) ? "NaN" : "infinite",
                          "; it must be a finite number"));
  }
}

Expression::Expression(const std::shared_ptr<ArrayFunction>& function,
                       const std::vector<std::string>& variables, std::string where)
    : compiled_(std::make_shared<Compiled>()), where_(std::move(where)) {
  compiled_->of_arrays = function;
  compiled_->definition = "a function of " + join(function->parameters(), ", ");
  for (const std::string& name : function->parameters()) {
    const auto argument = static_cast<std::size_t>(
        std::find(variables.begin(), variables.end(), name) - variables.begin());
    if (argument == variables.size()) {
      std::vector<std::string> known = variables;
      known.erase(std::remove(known.begin(), known.end(), ""), known.end());
      throw InputError(text("the function's parameter \"", name,
                            "\" is not known here; name them from ", join(known, ", ")));
    }
    compiled_->parameters.push_back(argument);
    compiled_->names.at(argument) = name;
    compiled_->used |= 1 << argument;
  }
}

Expression::Expression(std::function<double(const Arguments&)> function, int used) {
  if (used == 0) {
    value_ = function({});
    return;
  }
  compiled_ = std::make_shared<Compiled>();
  compiled_->function = std::move(function);
  compiled_->used = used;
  compiled_->names = {"x", "r"};
}

double Expression::unchecked(const Arguments& arguments) const {
  if (constant()) return value_;
  if (compiled_->function) return compiled_->function(arguments);
  std::copy(arguments.begin(), arguments.end(), compiled_->arguments.begin());
  return compiled_->evaluate();
}

double Expression::unchecked_of(const std::array<double, 8>& arguments) const {
  if (constant()) return value_;
  compiled_->arguments = arguments;
  return compiled_->evaluate();
}

double Expression::operator()(const Arguments& arguments) const {
  const double value = unchecked(arguments);
  if (!std::isfinite(value)) {
    if (lenient_) return 0;
    refuse(arguments, text("is ", std::isnan(value) ? "NaN" : "infinite",
                           "; make it finite everywhere on the grid"));
  }
  return value;
}

void Expression::refuse(const Arguments& arguments, const std::string& why) const {
  std::vector<std::string> values;
  for (std::size_t n = 0; n < arguments.size(); ++n) {
    if (uses(n)) values.push_back(text(compiled_->names[n], " = ", arguments[n]));
  }
  refuse(text("the value ", values.empty() ? "" : "at " + join(values, ", ") + " ", why));
}

void Expression::refuse(const std::string& why) const {
  throw InputError(where_.empty() ? why : where_ + ": " + why);
}

int Expression::used() const { return constant() ? 0 : compiled_->used; }

std::string Expression::definition() const { return constant() ? "" : compiled_->definition; }

std::string muparser_version() { return mu::ParserVersion; }

}  // namespace anechoic::app
