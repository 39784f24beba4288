// The functions of a formula, under the names that Python's math and NumPy give them.
#pragma once

#include <string>
#include <vector>

namespace anechoic::app {

struct FormulaFunction {
  std::vector<std::string> names;  ///< The parser knows it by the first.
  /// One of these is set.
  double (*of_one)(double) = nullptr;
  double (*of_two)(double, double) = nullptr;
  double (*of_three)(double, double, double) = nullptr;
  double (*of_any)(const double*, int) = nullptr;
};

const std::vector<FormulaFunction>& formula_functions();

/// A FunctionLookup.
std::string find_function(const std::string& name, int arguments);

}  // namespace anechoic::app
