// What a formula may hold: Python's syntax with C's operators beside it, and functions under the
// names that Python's math and NumPy give them.
#pragma once

#include <string>
#include <vector>

namespace anechoic::app {

struct FormulaFunction {
  std::vector<std::string> names;  ///< muparser knows the function by the first name.
  /// One of the four is set, by the number of arguments.
  double (*of_one)(double) = nullptr;
  double (*of_two)(double, double) = nullptr;
  double (*of_three)(double, double, double) = nullptr;
  double (*of_any)(const double*, int) = nullptr;
};

const std::vector<FormulaFunction>& formula_functions();

/// muparser's name for a function as typed, with so many arguments. Throws InputError if there is
/// none.
std::string find_function(const std::string& name, int arguments);

/// Rewrites a formula in muparser's syntax. Throws InputError with the cause alone.
std::string to_muparser(const std::string& formula);

}  // namespace anechoic::app
