// The functions of a formula, under the names that Python's math and NumPy give them.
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

/// The FunctionLookup for these functions: muparser's name for one, or an InputError.
std::string find_function(const std::string& name, int arguments);

}  // namespace anechoic::app
