#include <algorithm>
#include <anechoic/apps/deck/formula_language.hpp>
#include <anechoic/apps/support/format.hpp>
#include <anechoic/apps/support/input_error.hpp>
#include <anechoic/core/grid.hpp>
#include <cmath>

namespace anechoic::app {
namespace {

/// The remainder of a/b with the sign of b, as Python's % gives it.
double modulo(double a, double b) {
  const double rest = std::fmod(a, b);
  return rest != 0 && (rest < 0) != (b < 0) ? rest + b : rest;
}

/// The least or largest of some values, or NaN if one of them is.
template <int Sign>
double extreme(const double* values, int count) {
  double best = values[0];
  for (int n = 1; n < count; ++n) {
    if (std::isnan(values[n]) || Sign * values[n] > Sign * best) best = values[n];
  }
  return best;
}

std::vector<FormulaFunction> list_functions() {
  using Names = std::vector<std::string>;
  std::vector<FormulaFunction> all;
  const auto one = [&](const Names& names, double (*f)(double)) { all.push_back({names, f}); };
  const auto two = [&](const Names& names, double (*f)(double, double)) {
    all.push_back({names, nullptr, f});
  };
  const auto three = [&](const Names& names, double (*f)(double, double, double)) {
    all.push_back({names, nullptr, nullptr, f});
  };
  one({"sin"}, [](double a) { return std::sin(a); });
  one({"cos"}, [](double a) { return std::cos(a); });
  one({"tan"}, [](double a) { return std::tan(a); });
  one({"asin", "arcsin"}, [](double a) { return std::asin(a); });
  one({"acos", "arccos"}, [](double a) { return std::acos(a); });
  one({"atan", "arctan"}, [](double a) { return std::atan(a); });
  one({"sinh"}, [](double a) { return std::sinh(a); });
  one({"cosh"}, [](double a) { return std::cosh(a); });
  one({"tanh"}, [](double a) { return std::tanh(a); });
  one({"asinh", "arcsinh"}, [](double a) { return std::asinh(a); });
  one({"acosh", "arccosh"}, [](double a) { return std::acosh(a); });
  one({"atanh", "arctanh"}, [](double a) { return std::atanh(a); });
  one({"exp"}, [](double a) { return std::exp(a); });
  one({"exp2"}, [](double a) { return std::exp2(a); });
  one({"expm1"}, [](double a) { return std::expm1(a); });
  one({"log", "ln"}, [](double a) { return std::log(a); });
  one({"log2"}, [](double a) { return std::log2(a); });
  one({"log10"}, [](double a) { return std::log10(a); });
  one({"log1p"}, [](double a) { return std::log1p(a); });
  one({"sqrt"}, [](double a) { return std::sqrt(a); });
  one({"cbrt"}, [](double a) { return std::cbrt(a); });
  one({"abs", "fabs", "absolute"}, [](double a) { return std::abs(a); });
  one({"floor"}, [](double a) { return std::floor(a); });
  one({"ceil"}, [](double a) { return std::ceil(a); });
  one({"trunc", "int"}, [](double a) { return std::trunc(a); });
  one({"erf"}, [](double a) { return std::erf(a); });
  one({"erfc"}, [](double a) { return std::erfc(a); });
  one({"round", "around"}, [](double a) { return std::nearbyint(a); });
  one({"rint"}, [](double a) { return std::floor(a + 0.5); });
  one({"gamma"}, [](double a) { return std::tgamma(a); });
  one({"sign"}, [](double a) { return a > 0 ? 1 : (a < 0 ? -1 : a); });
  one({"square"}, [](double a) { return a * a; });
  one({"float"}, [](double a) { return a; });
  one({"sinc"}, [](double a) { return a == 0 ? 1 : std::sin(pi * a) / (pi * a); });
  one({"radians", "deg2rad"}, [](double a) { return a * (pi / 180); });
  one({"degrees", "rad2deg"}, [](double a) { return a * (180 / pi); });
  one({"_not", "logical_not"}, [](double a) { return a == 0 ? 1.0 : 0.0; });
  two({"atan2", "arctan2"}, [](double a, double b) { return std::atan2(a, b); });
  two({"pow", "power"}, [](double a, double b) { return std::pow(a, b); });
  two({"hypot"}, [](double a, double b) { return std::hypot(a, b); });
  two({"fmod"}, [](double a, double b) { return std::fmod(a, b); });
  two({"copysign"}, [](double a, double b) { return std::copysign(a, b); });
  two({"floor_divide"}, [](double a, double b) { return std::round((a - modulo(a, b)) / b); });
  two({"_log", "log"}, [](double a, double b) { return std::log(a) / std::log(b); });
  two({"heaviside"}, [](double a, double b) { return a > 0 ? 1 : (a < 0 ? 0 : b + a); });
  two({"avg"}, [](double a, double b) { return (a + b) / 2; });
  two({"sum"}, [](double a, double b) { return a + b; });
  two({"_and"}, [](double a, double b) { return a != 0 ? b : a; });
  two({"_or"}, [](double a, double b) { return a != 0 ? a : b; });
  two({"logical_and"}, [](double a, double b) { return a != 0 && b != 0 ? 1.0 : 0.0; });
  two({"logical_or"}, [](double a, double b) { return a != 0 || b != 0 ? 1.0 : 0.0; });
  two({"mod", "remainder"}, modulo);
  three({"clip"}, [](double a, double b, double c) { return std::min(std::max(a, b), c); });
  three({"where"}, [](double a, double b, double c) { return a != 0 ? b : c; });
  all.push_back({{"min", "minimum", "fmin", "amin"}, nullptr, nullptr, nullptr, extreme<-1>});
  all.push_back({{"max", "maximum", "fmax", "amax"}, nullptr, nullptr, nullptr, extreme<1>});
  return all;
}

}  // namespace

const std::vector<FormulaFunction>& formula_functions() {
  static const std::vector<FormulaFunction> all = list_functions();
  return all;
}

std::string find_function(const std::string& name, int arguments) {
  std::string bare = name;
  for (const std::string module : {"np.", "numpy.", "math."}) {
    if (name.rfind(module, 0) == 0) bare = name.substr(module.size());
  }
  // NumPy rounds a half to even, and decks have always rounded it up.
  if (bare == "rint" && bare != name) bare = "round";
  std::vector<std::string> known;
  std::vector<std::string> counts;
  for (const FormulaFunction& function : formula_functions()) {
    std::copy_if(function.names.begin(), function.names.end(), std::back_inserter(known),
                 [](const std::string& one) { return one[0] != '_'; });
    if (std::count(function.names.begin(), function.names.end(), bare) == 0) continue;
    const int count = function.of_one != nullptr ? 1 : (function.of_two != nullptr ? 2 : 3);
    if (function.of_any != nullptr || count == arguments) return function.names.front();
    counts.push_back(std::to_string(count));
  }
  if (counts.empty())
    throw InputError(text("the function \"", name, "\" is not known; ", suggestion(bare, known)));
  throw InputError(
      text(name, " takes ", join(counts, " or "), " argument(s), but has ", arguments));
}

}  // namespace anechoic::app
